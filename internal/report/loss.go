package report

import (
	"fmt"
	"slices"

	"github.com/thiele-life/thiele/internal/chart"
	"github.com/thiele-life/thiele/internal/ordered"
	"github.com/thiele-life/thiele/internal/stats"
	"github.com/thiele-life/thiele/internal/view"
)

func (p *page) loss() {
	r := p.Simulate
	summary, convergence := p.take("simulate-loss"), p.take("simulate-convergence")
	if r.Loss.SD == 0 {
		p.lead(fmt.Sprintf("Loss is the present value of outgo less income. It is %s in every scenario, so there is no distribution to draw.",
			brief(r.Loss.Mean, view.Money)))
		p.fold(summary)
		return
	}
	p.lead("Loss is the present value of outgo less income, so a higher loss is worse. These figures are before any pandemic or reinsurance, unless they say otherwise.")
	bins := view.Histograms("Share of scenarios by loss", ordered.Map[*stats.Distribution]{{Key: "Share of scenarios", Value: r.Loss}})
	plot := histograms(bins, chart.Series{Kind: chart.Columns, Colour: chart.MidBlue})
	plot.Series[0].Name = ""
	mark := func(name string, x float64) {
		plot.Marks = append(plot.Marks, chart.Mark{X: x, Name: name, Value: brief(x, view.Money)})
	}
	mark("Mean", r.Loss.Mean)
	mark("95th", r.Loss.Percentiles.Get("95"))
	mark("99th", r.Loss.Percentiles.Get("99"))
	mark("CTE 99", r.Loss.CTE.Get("99"))
	p.figure("The distribution of the loss", "With its mean, two percentiles, and CTE 99, the mean of the worst 1% of scenarios.", plot, bins)
	p.open(summary)
	p.fold(p.take("simulate-pandemic"))

	p.ranked()
	if convergence != nil && len(r.Convergence) > 1 {
		interval := chart.Series{Name: "95% interval", Kind: chart.Band, Colour: chart.PaleBlue, X: convergence.Numbers(0)}
		interval.Low, interval.Y = view.Margins(r.Convergence)
		best := chart.Series{Name: "Best estimate", Colour: chart.Vermilion, Dashes: chart.NthDashes(1),
			X: interval.X, Y: slices.Repeat([]float64{r.BestEstimate}, len(interval.X))}
		p.figure("How the mean loss settles as scenarios are added", "The best estimate is the gross reserve. Catastrophes and other one-sided risks keep the mean away from it.",
			&chart.Plot{X: chart.Axis{Title: "Scenarios (logarithmic)", Log: true}, Y: chart.Axis{Title: "Mean loss"},
				Series: []chart.Series{interval, best, line(convergence, "mean", "Mean so far", chart.Blue)}}, convergence)
	}
}

// ranked draws the scenarios from best to worst, under each risk that acts and under all together.
func (p *page) ranked() {
	r := p.Simulate
	all := chart.Series{Colour: chart.Ink}
	all.X, all.Y = view.Ranked(r.Loss, r.BestEstimate)
	plot := &chart.Plot{X: percentiles(), Y: amounts("Loss above the best estimate")}
	t := p.take("simulate-by-risk")
	if t == nil {
		plot.Series = []chart.Series{all}
		p.figure("The scenarios, ranked from best to worst", "From the 0.5th percentile to the 99.5th, which are in the table of the loss above.", plot)
		return
	}
	keys, tail := []string{}, &chart.Bars{}
	tailOf := func(d *stats.Distribution, colour chart.Colour) chart.Bar {
		levels, excess := view.Ranked(d, r.BestEstimate)
		return bar(excess[slices.Index(levels, 0.99)], "", colour)
	}
	for _, e := range r.ByRisk {
		if e.Value.SD == 0 && e.Value.Mean == r.BestEstimate {
			continue
		}
		if keys = append(keys, e.Key); e.Key == "mortality" { // its parts are drawn
			continue
		}
		x, y := view.Ranked(e.Value, r.BestEstimate)
		s := nth(len(plot.Series), t.Columns[t.Index(e.Key)].Title, x, y)
		if len(plot.Series) == 6 {
			s.Colour = chart.Grey
		}
		plot.Series, tail.Rows = append(plot.Series, s), append(tail.Rows, row(s.Name, tailOf(e.Value, s.Colour)))
	}
	all.Name = "All together"
	plot.Series = append(plot.Series, all)
	tail.Rows = append(tail.Rows, chart.Row{Label: all.Name, Strong: true, Bars: []chart.Bar{tailOf(r.Loss, chart.Ink)}})
	p.figure("The scenarios ranked from best to worst, under each risk alone", "The steeper a line, the more that risk matters. Lives is the chance of who dies and who lapses.", plot)
	p.figure("What each risk adds at the 99th percentile", "The loss above the best estimate. Risks seldom strike together, so they do not add up.", tail,
		t.Only(append(keys, "all_together", "diversification")...))
}

func percentiles() chart.Axis { return shares("Percentile of the loss") }

// histograms draws each column of a table of bins in the manner of one series.
func histograms(bins *view.Table, manners ...chart.Series) *chart.Plot {
	from, to := bins.Numbers(0), bins.Numbers(1)
	middles, width := make([]float64, len(from)), to[0]-from[0]
	for i := range middles {
		middles[i] = from[i] + width/2
	}
	plot := &chart.Plot{X: chart.Axis{Title: "Loss"}, Y: shares("Share of scenarios in each band of " + view.Rough(width, view.Money))}
	for i, s := range manners {
		s.Name, s.X, s.Y, s.Width = view.Clip(bins.Columns[2+i].Title, labelLength), middles, bins.Numbers(2+i), width
		plot.Series = append(plot.Series, s)
	}
	return plot
}

func (p *page) balance() {
	p.lead("The same scenarios seen as a fund: it starts with the initial assets, takes in premiums, pays all outgo and earns the interest of its scenario.")
	if bands := p.take("balance-bands"); bands != nil && len(bands.Rows) > 0 {
		fan := func(key, title string) *chart.Plot {
			return &chart.Plot{X: years("Projection year"), Y: amounts(title), Series: []chart.Series{
				band(bands, key+"_p5", key+"_p95", "5th to 95th percentile", chart.PaleBlue),
				band(bands, key+"_p25", key+"_p75", "25th to 75th", chart.MidBlue),
				line(bands, key+"_p50", "Median", chart.Blue)}}
		}
		p.pair(func() {
			p.figure("The range of each year's claims", "", fan("claims", "Claims in the year"))
			p.figure("The range of the assets", "", fan("assets", "Assets at the year's end"))
		})
		p.fold(bands.Only("claims_p5", "claims_p25", "claims_p50", "claims_p75", "claims_p95", "assets_p5", "assets_p25", "assets_p50", "assets_p75", "assets_p95"))
	}
	if means := p.take("balance-years"); means != nil {
		p.fold(means.WithoutZeros())
	}
}
