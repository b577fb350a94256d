package mortality_test

import (
	"fmt"
	"log"
	"math"

	"github.com/thiele-life/thiele/mortality"
)

// The net premium for 100,000 of whole life insurance at age 40.
func Example() {
	life, err := mortality.SULT().Life(40, 0, mortality.UDD)
	if err != nil {
		log.Fatal(err)
	}
	terms := mortality.Terms{Interest: 0.05}
	insurance, err := life.Insurance(terms)
	if err != nil {
		log.Fatal(err)
	}
	annuity, err := life.Annuity(terms)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f / %.4f gives %.2f\n", insurance, annuity, 100000*insurance/annuity)
	// Output: 0.12106 / 18.4578 gives 655.87
}

func ExampleFromSelectRates() {
	rows := []mortality.SelectRow{{IssueAge: 60, Rates: []float64{0.004, 0.007}}}
	table, err := mortality.FromSelectRates("Two-year select", rows, 60, []float64{0.008, 0.009, 0.010, 0.011})
	if err != nil {
		log.Fatal(err)
	}
	for year := range 6 {
		fmt.Println(table.Rate(60, year))
	}
	// Output:
	// 0.004 true
	// 0.007 true
	// 0.01 true
	// 0.011 true
	// 1 true
	// 0 false
}

func ExampleTable_Life() {
	table, err := mortality.DeMoivre(100)
	if err != nil {
		log.Fatal(err)
	}
	life, err := table.Life(37.5, math.Inf(1), mortality.Exact)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %.3f %.2f\n", life.Survival(12.5), life.Force(12.5), life.CompleteExpectation())
	// Output: 0.800 0.020 31.25
}

// A pension of 1 a year for a life now 45, paid monthly from age 65.
func ExampleLife_Annuity() {
	life, err := mortality.SULT().Life(45, 0, mortality.UDD)
	if err != nil {
		log.Fatal(err)
	}
	pension, err := life.Annuity(mortality.Terms{Interest: 0.05, Defer: 20, PerYear: 12})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", pension)
	// Output: 4.710
}
