package simulate

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/thiele-life/thiele/internal/block"
	"github.com/thiele-life/thiele/internal/kernel"
	"github.com/thiele-life/thiele/internal/parallel"
)

// unit is some of one cell's rows.
type unit struct {
	cell    int
	rows    []int32
	oneLife bool // take only the first life of each row
}

// A chunk is as many units as are compiled and run together, sized to stay in a core's cache.
// Chunks depend on the block alone, and every scenario takes them in order on one thread.
const (
	chunkLives       = 8192
	chunkYears       = 4096  // summed over its cells
	chunkCohortSteps = 32768 // merging shrinks these
	// cacheBytes bounds the compiled chunks that a plan keeps. The rest are compiled again for each batch.
	cacheBytes = 160 << 20
)

// sortedCell is a cell that has cash flows left, with what its order depends on.
type sortedCell struct {
	cell              int32
	steps, age, since int16 // left to run; attained age and duration in months
}

func (e *Engine) activeCells() (cells []sortedCell) {
	b := e.block
	for i, c := range b.Cells {
		if family := &b.Families[c.Family]; !b.IsExpired(i) {
			steps := min(b.Steps, (int(family.End)-int(c.Duration))*b.PerYear/12)
			cells = append(cells, sortedCell{int32(i), int16(steps), 12*int16(b.Model.Policies.Terms[family.Row].IssueAge) + c.Duration, c.Duration})
		}
	}
	return cells
}

// cohortChunks puts cells of one attained age together, longest first, since those can often merge.
func (e *Engine) cohortChunks() (chunks [][]unit) {
	cells := e.activeCells()
	slices.SortFunc(cells, func(a, b sortedCell) int {
		return cmp.Or(cmp.Compare(a.age, b.age), cmp.Compare(b.steps, a.steps), cmp.Compare(a.cell, b.cell))
	})
	steps := 0
	for i, c := range cells {
		if i == 0 || steps >= chunkCohortSteps && c.age != cells[i-1].age || steps >= 4*chunkCohortSteps {
			chunks, steps = append(chunks, nil), 0
		}
		chunks[len(chunks)-1] = append(chunks[len(chunks)-1], unit{cell: int(c.cell), rows: e.block.Rows(int(c.cell))})
		steps += int(c.steps)
	}
	return chunks
}

// lifeChunks puts cells of one length and duration together, since those often have the same ledgers.
func (e *Engine) lifeChunks() (chunks [][]unit) {
	cells := e.activeCells()
	slices.SortFunc(cells, func(a, b sortedCell) int {
		return cmp.Or(cmp.Compare(a.steps, b.steps), cmp.Compare(a.since, b.since), cmp.Compare(a.cell, b.cell))
	})
	set, chunkSteps := e.model.Policies, chunkYears*e.block.PerYear
	steps, lives := chunkSteps, 0.0
	for _, c := range cells {
		for rows := e.block.Rows(int(c.cell)); len(rows) > 0; {
			if steps >= chunkSteps || lives >= chunkLives {
				chunks, steps, lives = append(chunks, nil), 0, 0
			}
			n := 0
			for ; n < len(rows) && lives < chunkLives; n++ {
				lives += min(set.Lives(int(rows[n])), crowdSize)
			}
			chunks[len(chunks)-1] = append(chunks[len(chunks)-1], unit{cell: int(c.cell), rows: rows[:n]})
			rows, steps = rows[n:], steps+int(c.steps)
		}
	}
	return chunks
}

// program is a compiled chunk.
type program interface {
	// bytes is about how much memory it holds.
	bytes() int
}

// plan is a block's chunks with the means to compile them.
type plan[P program] struct {
	chunks  [][]unit
	compile func(*compiler, []unit) P
	kept    []P // the first so many chunks, compiled
}

// prepare compiles as many chunks as the cache allows.
func (p *plan[P]) prepare(ctx context.Context, e *Engine) error {
	if p.kept != nil {
		return nil
	}
	compiled, done := make([]P, len(p.chunks)), make([]bool, len(p.chunks))
	var held atomic.Int64
	err := parallel.For(ctx, e.threads, len(p.chunks), func() func(int) error {
		c := e.newCompiler()
		return func(chunk int) error {
			if held.Load() < cacheBytes {
				compiled[chunk], done[chunk] = p.compile(c, p.chunks[chunk]), true
				held.Add(int64(compiled[chunk].bytes()))
			}
			return nil
		}
	})
	if p.kept = compiled; slices.Contains(done, false) {
		p.kept = compiled[:slices.Index(done, false)]
	}
	return err
}

func (p *plan[P]) program(c *compiler, chunk int) P {
	if chunk < len(p.kept) {
		return p.kept[chunk]
	}
	return p.compile(c, p.chunks[chunk])
}

// compiler is one thread's scratch space for compiling.
type compiler struct {
	*Engine
	builder       *block.Builder
	bookkeeper    bookkeeper
	rates         [2][]kernel.Rate // by world
	antiselection []float64
	outcomes      [2][]block.Outcome
	worker        *worker
}

func (e *Engine) newCompiler() *compiler { return &compiler{Engine: e, builder: e.block.NewBuilder()} }

// schedule returns a cell's schedule in a world, and leaves its rates in c.rates[world].
func (c *compiler) schedule(cell, world int) block.Schedule {
	s := c.builder.InForce(cell, WorldLayers[world])
	rates := resize(c.rates[world], len(s))
	for t := range s {
		rates[t] = kernel.Rate{Death: certain(s[t].Death), Lapse: certain(s[t].Lapse), Year: int32(t / c.block.PerYear)}
	}
	if c.antiselects {
		c.antiselection = c.block.Antiselection(cell, s, c.antiselection[:0])
		for t, effect := range c.antiselection {
			rates[t].YearlyLapse, rates[t].Antiselection = s[t].YearlyLapse, effect
		}
	}
	c.rates[world] = rates
	return s
}

// ledgers returns a cell's ledgers in a world. The base world must have come first.
func (c *compiler) ledgers(l *layout, cell, world int) []ledger {
	c.bookkeeper.layout = l
	s := c.schedule(cell, world)
	return c.bookkeeper.keep(s, c.rates[baseWorld])
}

func certain(rate float64) float64 {
	if rate >= 1 {
		return kernel.Certain
	}
	return rate
}
