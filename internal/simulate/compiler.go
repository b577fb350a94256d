package simulate

import (
	"github.com/thiele-life/thiele/internal/block"
	"github.com/thiele-life/thiele/internal/kernel"
)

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
