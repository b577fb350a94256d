// Package interest gives the value today of money due later, under fixed rates, yield curves and
// random forces of interest.
//
// Time is in years from the valuation date. Rates are fractions, so 5% is 0.05, and may be
// negative. Flat, Yearly, Spot and StepSpot take effective yearly rates; OU, AR1 and Wiener
// describe the force of interest, which is log(1 + rate).
package interest

import (
	"errors"
	"fmt"
	"math"
)

// Model values future payments. Those made by this package are cheap to call and safe for
// concurrent use, and any other must be too.
type Model interface {
	// Discount returns the value at time 0 of 1 due at t years, for t ≥ 0. Under a random model it
	// is the expected value at whole years, and log-linear between them.
	Discount(t float64) float64
}

// Flat returns the model (1 + rate)^−t. The rate must be above −1.
func Flat(rate float64) (Model, error) { return Yearly(rate) }

// Yearly returns the model whose effective rate is rates[0] in the first year, rates[1] in the
// second, and so on. The last rate repeats. Each must be above −1.
func Yearly(rates ...float64) (Model, error) {
	force, err := forces(rates)
	if err != nil {
		return nil, err
	}
	accumulated := make([]float64, len(force))
	for k := 1; k < len(force); k++ {
		accumulated[k] = accumulated[k-1] + force[k-1]
	}
	return &yearly{force, accumulated}, nil
}

type yearly struct {
	force       []float64 // in each year
	accumulated []float64 // to each year's start
}

func (y *yearly) Discount(t float64) float64 {
	k := 0
	if t >= 1 {
		k = int(min(t, float64(len(y.force)-1)))
	}
	return math.Exp(-y.accumulated[k] - (t-float64(k))*y.force[k])
}

// forces checks effective rates, and returns the force of each.
func forces(rates []float64) ([]float64, error) {
	if len(rates) == 0 {
		return nil, errors.New("there are no rates; give at least one, such as 0.05")
	}
	force := make([]float64, len(rates))
	for i, rate := range rates {
		if !finite(rate) || rate <= -1 {
			name := "the rate"
			if len(rates) > 1 {
				name = fmt.Sprintf("rate %d of %d", i+1, len(rates))
			}
			return nil, fmt.Errorf("%s is %v; it must be a number above -1, such as 0.05 for 5%%", name, rate)
		}
		force[i] = math.Log1p(rate)
	}
	return force, nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
