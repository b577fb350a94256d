package kernel

import "math"

// Certain stands for a rate of 1 in a Rate. It is so large that it stays 1 under any factor.
const Certain = 1e200

// Rate is one step's decrements before a scenario's factors.
type Rate struct {
	Death, Lapse  float64
	YearlyLapse   float64 // the rate that an excess of lapses is measured from
	Antiselection float64 // what a unit of that excess adds to the mortality factor
	Year          int32   // which Factors apply
	Slot          int32   // for Limits: the row that takes the step's lapse limit
}

// Factors multiply one year's rates in each lane.
type Factors struct{ Mortality, Lapse Row }

// chances returns the chances of dying, lapsing and staying through a step in one lane.
// The conversions here and below forbid the compiler to fuse a product with a sum.
func (r *Rate) chances(f *Factors, lane int) (die, lapse, stay float64) {
	mortality := f.Mortality[lane]
	if r.Antiselection != 0 {
		excess := max(0, min(1, r.YearlyLapse*f.Lapse[lane])-r.YearlyLapse)
		mortality *= 1 + float64(excess*r.Antiselection)
	}
	die = min(1, r.Death*mortality)
	lapse = float64((1 - die) * min(1, r.Lapse*f.Lapse[lane]))
	return die, lapse, (1 - die) - lapse
}

// The rows that Project writes for each step.
const (
	InForce = iota
	Deaths
	Lapses
	RowsPerStep
)

// Project follows one expected life. For step t it writes rows 3t to 3t+2 of dst: the share in
// force at the start, the deaths and the lapses. A last row has the share in force at the end.
func (v Vectors) Project(dst []Row, rates []Rate, factors []Factors) {
	dst = dst[:RowsPerStep*len(rates)+1]
	if v != Off && len(rates) > 0 {
		v.project(&dst[0], &rates[0], len(rates), &factors[0])
		return
	}
	for lane := range Lanes {
		dst[InForce][lane] = 1
	}
	for t := range rates {
		r, rows := &rates[t], (*[RowsPerStep + 1]Row)(dst[RowsPerStep*t:])
		f := &factors[r.Year]
		for lane, alive := range &rows[InForce] {
			die, lapse, stay := r.chances(f, lane)
			rows[Deaths][lane], rows[Lapses][lane], rows[RowsPerStep][lane] = alive*die, alive*lapse, alive*stay
		}
	}
}

// DrawRange is the number of values that a draw can take.
const DrawRange = 1 << 31

// Limits shares the range of a draw among a life's outcomes. Deaths take the bottom, the earliest
// lowest: dst[t] is the highest draw that dies by step t. Lapses take the top, the earliest
// highest: dst[rates[t].Slot] is the highest draw that does not lapse by step t. Those between stay.
//
// A change of rates moves each limit a little, so the same draw gives nearly the same life under
// nearly the same rates.
func (v Vectors) Limits(dst []Draws, rates []Rate, factors []Factors) {
	if v != Off && len(rates) > 0 {
		v.limits(&dst[0], &rates[0], len(rates), &factors[0])
		return
	}
	var alive, low, high Row
	for lane := range Lanes {
		alive[lane], low[lane], high[lane] = DrawRange, -1, DrawRange-1
	}
	for t := range rates {
		r := &rates[t]
		f, deaths, lapses := &factors[r.Year], &dst[t], &dst[r.Slot]
		for lane := range Lanes {
			die, lapse, stay := r.chances(f, lane)
			low[lane] += float64(alive[lane] * die)
			high[lane] -= float64(alive[lane] * lapse)
			alive[lane] *= stay
			deaths[lane], lapses[lane] = int32(math.RoundToEven(low[lane])), int32(math.RoundToEven(high[lane]))
		}
	}
}
