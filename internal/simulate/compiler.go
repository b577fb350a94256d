package simulate

import (
	"slices"

	"github.com/thiele-life/thiele/internal/block"
	"github.com/thiele-life/thiele/internal/kernel"
)

// compiler is one thread's scratch space for compiling.
type compiler struct {
	*Engine
	builder       *block.Builder
	bookkeeper    bookkeeper
	rates         [2][]kernel.Rate      // by world
	infections    [2][]kernel.Infection // by world; empty where one state will do
	antiselection []float64
	outcomes      [2][]block.Outcome
	worker        *worker
}

// schedule returns a cell's schedule in a world, and leaves its decrements in c.rates and c.infections.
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
	c.rates[world], c.infections[world] = rates, c.infections[world][:0]
	if world != baseWorld && (c.risks&mortality != 0 || c.antiselects) {
		c.separate(world)
	}
	return s
}

// separate follows the well and the infected apart. The schedule's one rate is exact only at the
// basis rates, since a factor on them changes how fast the infected die off.
func (c *compiler) separate(world int) {
	rates := c.rates[world]
	exposures := c.builder.Exposures(len(rates))
	if !slices.ContainsFunc(exposures, func(e block.Exposure) bool { return e.Infection > 0 }) ||
		!slices.ContainsFunc(exposures, func(e block.Exposure) bool { return e.Infected != e.Well }) {
		return
	}
	for t, e := range exposures {
		rates[t].Death = certain(e.Well)
		c.infections[world] = append(c.infections[world], kernel.Infection{Share: e.Infection, Death: certain(e.Infected)})
	}
}

// decrements returns a copy of what schedule last left for a world.
func (c *compiler) decrements(world int) kernel.Decrements {
	return kernel.Decrements{Rates: slices.Clone(c.rates[world]), Infections: append([]kernel.Infection(nil), c.infections[world]...)}
}

func sizeOf(d *kernel.Decrements) (bytes int) { return 40*len(d.Rates) + 16*len(d.Infections) }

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
