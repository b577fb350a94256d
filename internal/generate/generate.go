// Package generate makes a synthetic block, in the mix of MacInnis and White, "Stochastic
// Reserves for Life Insurance: Modeling the Impact of a Pandemic", section 3.1.
package generate

import (
	"math/rand/v2"
)

// Policy is one synthetic policy. A Term or PremiumTerm of 0 means for life.
type Policy struct {
	Product, Sex, Class                           string
	Region, IssueAge, Duration, Term, PremiumTerm int
	DeathBenefit                                  float64
}

// Each entry of these lists is equally likely.
var (
	ageBands = [][2]int{{20, 30}, {31, 40}, {31, 40}, {41, 60}, {41, 60}, {41, 60}, {61, 80}, {61, 80}, {61, 80}, {81, 90}}
	classes  = []string{"standard", "standard", "standard", "standard", "standard", "standard", "standard",
		"preferred", "preferred", "substandard"}
	terms    = []int{0, 10, 20, 30}
	benefits = []float64{100_000, 500_000, 1_000_000}
)

// Draw returns a row of the block with the given seed. Rows do not depend on one another, so a
// larger block starts with the rows of a smaller one.
func Draw(seed uint64, row int) Policy {
	rng := rand.New(rand.NewPCG(seed, uint64(row)))
	band := pick(rng, ageBands)
	p := Policy{
		Product: "term", Sex: pick(rng, []string{"M", "F"}), Class: pick(rng, classes), Region: 1 + rng.IntN(4),
		IssueAge: band[0] + rng.IntN(band[1]-band[0]+1), Duration: rng.IntN(9), DeathBenefit: pick(rng, benefits),
	}
	if p.Term = pick(rng, terms); p.Term == 30 && p.IssueAge > 60 { // not sold at that age
		p.Term = pick(rng, terms[:3])
	}
	if p.Term == 0 {
		p.Product, p.PremiumTerm = "whole_life", rng.IntN(2)
	}
	return p
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }
