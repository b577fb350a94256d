package interest_test

import (
	"fmt"
	"log"

	"github.com/thiele-life/thiele/interest"
)

func Example() {
	flat, err := interest.Flat(0.05)
	if err != nil {
		log.Fatal(err)
	}
	random, err := interest.OU(0.0767, 0.05, 0.2506, 0.01302)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("1,000 due in ten years is worth %.0f at 5%%, and %.0f on average under the random force.\n",
		1000*flat.Discount(10), 1000*random.Discount(10))
	// Output: 1,000 due in ten years is worth 614 at 5%, and 553 on average under the random force.
}

func ExampleSpot() {
	curve, err := interest.Spot([]float64{1, 5}, []float64{0.02, 0.04})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f %.4f %.4f\n", curve.Discount(1), curve.Discount(3), curve.Discount(5))
	// Output: 0.9804 0.8977 0.8219
}
