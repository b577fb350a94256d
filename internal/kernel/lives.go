package kernel

import "unsafe"

// SearchBlock is the number of limits that Search takes at a time.
const SearchBlock = 8

// Search finds each draw's outcome: how many of its lane's limits lie below it. The limits must
// ascend, their number must be a multiple of SearchBlock, and no draw may exceed the last.
func (v Vectors) Search(outcomes, draws, limits []Draws) {
	outcomes = outcomes[:len(draws)]
	if v != Off && len(draws) > 0 {
		v.search(&outcomes[0], &draws[0], len(draws), &limits[0], len(limits)/SearchBlock)
		return
	}
	for i := range draws {
		for lane, draw := range &draws[i] {
			below := 0
			for n := len(limits); n > 1; n -= n / 2 {
				if limits[below+n/2-1][lane] < draw {
					below += n / 2
				}
			}
			outcomes[i][lane] = int32(below)
		}
	}
}

// Tally holds four sums for each lane: the amounts of the lives that had one outcome.
type Tally [Lanes][4]float64

// Scatter adds each life's amounts to the tally of its outcome in each lane.
func (v Vectors) Scatter(tallies []Tally, outcomes []Draws, amounts [][4]float64) {
	amounts = amounts[:len(outcomes)]
	if v != Off && len(outcomes) > 0 {
		scatterAVX2(&tallies[0], &outcomes[0], len(outcomes), &amounts[0])
		return
	}
	for i := range outcomes {
		a := &amounts[i]
		for lane, outcome := range &outcomes[i] {
			sums := &tallies[outcome][lane]
			sums[0], sums[1], sums[2], sums[3] = sums[0]+a[0], sums[1]+a[1], sums[2]+a[2], sums[3]+a[3]
		}
	}
}

// Drain moves sum j of tally k to row 4k+j of dst, and leaves the tallies at zero.
func (v Vectors) Drain(dst []Row, tallies []Tally) {
	dst = dst[:4*len(tallies)]
	if v != Off && len(tallies) > 0 {
		drainAVX2(&dst[0], &tallies[0], len(tallies))
		return
	}
	for k := range tallies {
		for lane, sums := range &tallies[k] {
			for j, sum := range sums {
				dst[4*k+j][lane] = sum
			}
		}
	}
	clear(tallies)
}

// Pair is a loss without the pandemic and with it.
type Pair [2]float64

// Guide finds outcomes quickly among limits that are the same in every lane.
type Guide struct {
	Limits []int32 // ascending; the last is the highest draw
	// starts has an entry for each equal slice of the draws' range: twice the first outcome in
	// the slice, plus 1 if there are others.
	starts []uint16
	shift  int
}

// Index prepares the guide for about so many draws. Limits may have 32,768 entries at most.
func (g *Guide) Index(draws int) {
	bits := 4
	for bits < 14 && 1<<bits < 64*len(g.Limits) && 2<<bits < draws {
		bits++
	}
	const run = 16 // entries written at once; later outcomes overwrite any that are too many
	if g.shift = 31 - bits; len(g.starts) < 1<<bits+run {
		g.starts = make([]uint16, 1<<bits+run)
	}
	next := 0
	for k, limit := range g.Limits {
		whole := (int(limit) + 1) >> g.shift // the slices that end at or below the limit
		four := uint64(2*k) * 0x0001_0001_0001_0001
		for at := next; at < whole; at += run {
			to := (*[run / 4]uint64)(unsafe.Pointer((*[run]uint16)(g.starts[at:])))
			to[0], to[1], to[2], to[3] = four, four, four, four
		}
		if next = max(next, whole); next<<g.shift <= int(limit) {
			g.starts[next] = uint16(2*k + 1)
			next++
		}
	}
}

// Collect adds, for each draw, the losses of its outcome to its scenario's sums.
func (v Vectors) Collect(sums [][Lanes]Pair, draws []Draws, g *Guide, losses []Pair) {
	sums, losses = sums[:len(draws)], losses[:len(g.Limits)]
	if v != Off && len(draws) > 0 {
		collectAVX2(&sums[0], &draws[0], len(draws), &g.starts[0], g.shift, &g.Limits[0], &losses[0])
		return
	}
	for i := range draws {
		for lane, draw := range &draws[i] {
			start := g.starts[draw>>(g.shift&31)]
			k := start / 2
			for start&1 != 0 && g.Limits[k] < draw {
				k++
			}
			sums[i][lane][0] += losses[k][0]
			sums[i][lane][1] += losses[k][1]
		}
	}
}
