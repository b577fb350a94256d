package simulate

import (
	"context"

	"github.com/thiele-life/thiele/internal/kernel"
	"github.com/thiele-life/thiele/internal/parallel"
)

// worker is one thread's scratch space for running programs.
type worker struct {
	*Engine
	drawer drawer

	states    []kernel.Row
	scaled    [4]kernel.Row
	limits    [2][]kernel.Draws
	counters  []kernel.Counter
	draws     []kernel.Draws
	outcomes  []kernel.Draws
	tallied   [2][][]kernel.Tally // by world and ledger; zero between chunks
	guide     kernel.Guide
	losses    []kernel.Pair
	marks     [2][]mark
	source    source
	discounts [2][]kernel.Row // by world and slot
	settled   bool            // discounts holds the basis's own factors
}

// scratch returns the thread's worker, which is made when first needed.
func (c *compiler) scratch() *worker {
	if c.worker == nil {
		e, outcomes := c.Engine, 2*c.block.Steps+1
		c.worker = &worker{Engine: e, drawer: drawer{Engine: e}, states: kernel.Aligned[kernel.Row](4 * (outcomes + e.block.Steps)),
			counters: make([]kernel.Counter, window), draws: kernel.Aligned[kernel.Draws](window), outcomes: kernel.Aligned[kernel.Draws](window)}
		for world := range c.worker.limits {
			c.worker.limits[world] = kernel.Aligned[kernel.Draws](outcomes + kernel.SearchBlock)
			c.worker.discounts[world] = make([]kernel.Row, e.clock.slots(e.years))
		}
	}
	return c.worker
}

func (w *worker) tallies(world, ledger int) []kernel.Tally {
	for len(w.tallied[world]) <= ledger {
		w.tallied[world] = append(w.tallied[world], kernel.Aligned[kernel.Tally](2*w.block.Steps+1))
	}
	return w.tallied[world][ledger]
}

// discount leaves a tile's factors in w.discounts.
func (w *worker) discount(t *tile) {
	random := len(t.integral) > 0
	for world := 0; world < w.worlds && (random || !w.settled); world++ {
		w.clock.discounts(w.discounts[world], t, world)
	}
	w.settled = !random
}

// bookProgram is a compiled chunk that posts a tile to books, one for each world.
type bookProgram interface {
	program
	run(w *worker, t *tile, books [][]kernel.Row)
}

// bookPlan is a plan with the layout of its books.
type bookPlan struct {
	plan[bookProgram]
	*layout
	worlds int
}

func (e *Engine) newBookPlan(l *layout, worlds int, randomLives bool) *bookPlan {
	p := &bookPlan{layout: l, worlds: worlds}
	if randomLives {
		p.chunks, p.compile = e.lifeChunks(), func(c *compiler, units []unit) bookProgram { return compileIndividuals(c, units, l, worlds) }
	} else {
		p.chunks, p.compile = e.cohortChunks(), func(c *compiler, units []unit) bookProgram { return compileCohorts(c, units, l, worlds) }
	}
	return p
}

// span is a range of tiles.
type span struct{ first, tiles int }

func tilesOf(from, to int) span {
	first := from / kernel.Lanes
	return span{first, parallel.Pieces(to, kernel.Lanes) - first}
}

// batchSize divides tiles into batches of at most so many, in a number that the threads share evenly.
func (e *Engine) batchSize(tiles, most int) int {
	threads := parallel.Threads(e.threads)
	return max(1, parallel.Pieces(tiles, max(1, threads*parallel.Pieces(tiles, threads*most))))
}

// batchBytes bounds the books that one thread keeps open.
const batchBytes = 48 << 20

// run takes every chunk through the tiles under a set of risks, and gives each finished tile to
// finish, with its discount factors in the worker. tick is told each share of the work as it is done.
func (p *bookPlan) run(ctx context.Context, e *Engine, s span, set risks, tick func(float64), finish func(*worker, *tile, [][]kernel.Row)) error {
	if err := p.prepare(ctx, e); err != nil {
		return err
	}
	most := max(1, batchBytes/(8*kernel.Lanes*(p.worlds*p.size+4*e.years+1)))
	if len(p.kept) == len(p.chunks) {
		most = min(most, 32) // nothing is compiled again, so small batches cost nothing and share out better
	}
	size := e.batchSize(s.tiles, most)
	return parallel.For(ctx, e.threads, parallel.Pieces(s.tiles, size), func() func(int) error {
		c := e.newCompiler()
		w, tiles, books := c.scratch(), make([]tile, size), make([][][]kernel.Row, size)
		for i := range books {
			for range p.worlds {
				books[i] = append(books[i], kernel.Aligned[kernel.Row](p.size))
			}
		}
		return func(batch int) error {
			lo, hi := parallel.Bounds(batch, s.tiles, size)
			share := float64(hi-lo) / float64(s.tiles) / float64(len(p.chunks)+1)
			for i := range hi - lo {
				w.drawer.draw(&tiles[i], s.first+lo+i, set)
			}
			for chunk := range p.chunks {
				program := p.program(c, chunk)
				for i := range hi - lo {
					if err := ctx.Err(); err != nil {
						return err
					}
					program.run(w, &tiles[i], books[i])
				}
				tick(share)
			}
			for i := range hi - lo {
				w.discount(&tiles[i])
				finish(w, &tiles[i], books[i])
				for _, rows := range books[i] {
					clear(rows)
				}
			}
			tick(share)
			return nil
		}
	})
}

// loss returns the present value of the books' outgo less income.
func (w *worker) loss(books []kernel.Row, world int) (loss kernel.Row) {
	presentValue(&loss, books[:len(w.discounts[world])], w.discounts[world])
	return loss
}

// tablePlan is a plan for lives alone.
type tablePlan struct{ plan[*tables] }

func (e *Engine) newTablePlan(worlds int) *tablePlan {
	return &tablePlan{plan[*tables]{chunks: e.lifeChunks(),
		compile: func(c *compiler, units []unit) *tables { return compileTables(c, units, worlds) }}}
}

// tableBatch is the most tiles in a batch of a tablePlan: enough to repay each cell's guide, and
// few enough that their sums stay in the cache.
const tableBatch = 2048

// run gives finish each tile's losses.
func (p *tablePlan) run(ctx context.Context, e *Engine, s span, tick func(float64), finish func(tile int, losses *pairs)) error {
	if err := p.prepare(ctx, e); err != nil {
		return err
	}
	size := e.batchSize(s.tiles, tableBatch)
	return parallel.For(ctx, e.threads, parallel.Pieces(s.tiles, size), func() func(int) error {
		c, all := e.newCompiler(), kernel.Aligned[pairs](size)
		return func(batch int) error {
			lo, hi := parallel.Bounds(batch, s.tiles, size)
			sums, share := all[:hi-lo], float64(hi-lo)/float64(s.tiles)/float64(len(p.chunks))
			clear(sums)
			for chunk := 0; chunk < len(p.chunks) && ctx.Err() == nil; chunk++ {
				p.program(c, chunk).run(ctx, c.scratch(), s.first+lo, sums)
				tick(share)
			}
			for i := range sums {
				finish(s.first+lo+i, &sums[i])
			}
			return ctx.Err()
		}
	})
}
