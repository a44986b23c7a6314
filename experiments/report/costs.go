package report

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

// logRatioProfiles shows each run behind an evaluation ratio, and those that it leaves out.
func (c comparison) logRatioProfiles(suite study.View) []document.Item {
	chart := figure.Chart{
		X:       figure.Axis{Label: "Runs, in order of the ratio", Include: []float64{0, 5}},
		Y:       figure.Axis{Label: "Ratio of evaluations", Scale: figure.Log2, Include: []float64{0.5, 2}},
		Columns: 3, SharedY: true,
	}
	var profiles [][]float64
	const furthestEdge = 64 // or one wild ratio would flatten all the others
	edge := 2.0
	for _, p := range c.pairs(suite) {
		ratios := stats.RatioProfile(p.Costs(p.solver, c.tightest()), p.Costs(p.baseline, c.tightest()))
		if len(ratios) < 2 || ratios[0] == 1 && ratios[len(ratios)-1] == 1 {
			continue
		}
		for _, ratio := range ratios {
			if ratio > 0 && !math.IsInf(ratio, 1) {
				edge = max(edge, 1.5*ratio, 1.5/ratio)
			}
		}
		profiles, chart.Panels = append(profiles, ratios), append(chart.Panels, figure.Panel{Title: p.solver.Name})
	}
	for i, ratios := range profiles {
		chart.Panels[i].Series = ratioBars(ratios, min(edge, furthestEdge))
	}
	return chartItem(document.Item{
		Name: "log-ratios", Title: "Log-ratio profiles against " + c.baseline.Name,
		Caption: "Each bar is one run: the solver's evaluations to reach " + tau(c.tightest()) + " over the baseline's. " +
			"Bars below 1 favour the solver. A run that only one of them solves reaches the edge, as does a ratio beyond 64. " +
			"One that neither solves is left out.",
	}, chart)
}

func ratioBars(ratios []float64, edge float64) []figure.Series {
	bars := []figure.Series{
		{Name: "only the solver solves", Style: 6}, {Name: "fewer evaluations", Style: 0},
		{Name: "more evaluations", Style: 1}, {Name: "only the baseline solves", Style: 4},
	}
	for i, ratio := range ratios {
		// The four series are for 0, below 1, from 1 on, and +Inf.
		kind, _ := slices.BinarySearch([]float64{0, 1, math.MaxFloat64}, ratio)
		bars[kind].X, bars[kind].Y = append(bars[kind].X, float64(i)+0.5), append(bars[kind].Y, min(edge, max(1/edge, ratio)))
	}
	for i := range bars {
		bars[i].Mark = figure.Bars
	}
	return bars
}

// costByDimension uses medians, in which an unsolved run can count as the dearest.
func (c comparison) costByDimension(shared study.Matched) []document.Item {
	caption := "The median over the runs that every solver has, with an unsolved run as the dearest. " +
		"A point is missing where a solver solves no more than half."
	groups, banded := dimensionGroups(shared.View)
	if banded {
		caption += " Dimensions are grouped as 3–4, 5–8, 9–16 and so on, each at its median."
	}
	var panel figure.Panel
	var drawn bool
	for _, solver := range shared.Solvers {
		series := figure.Series{Name: solver.Name, Style: solver.Index, Mark: figure.LinePoints}
		for _, group := range groups {
			if cost := stats.Median(group.Match(shared.Solvers...).Costs(solver, c.tightest())); !math.IsInf(cost, 1) {
				series.X, series.Y = append(series.X, medianDimension(group)), append(series.Y, cost)
				drawn = drawn || len(series.X) > 1
			} else if series.X != nil { // a line across the gap would hide it
				panel.Series = append(panel.Series, series)
				series.X, series.Y = nil, nil
			}
		}
		panel.Series = append(panel.Series, series)
	}
	if !drawn {
		return nil
	}
	return chartItem(document.Item{Name: "cost-by-dimension", Title: "Cost against dimension", Caption: caption}, figure.Chart{
		X:      figure.Axis{Label: "Variables, n", Scale: figure.Log},
		Y:      figure.Axis{Label: fmt.Sprint("Evaluations to reach ", tau(c.tightest())), Scale: figure.Log},
		Panels: []figure.Panel{panel},
	})
}

// dimensionGroups splits a view by n, or into bands that double if it has many. A
// collection then has few problems at each n, whose costs say little about n.
func dimensionGroups(view study.View) (groups []study.View, banded bool) {
	if groups = ascending(view, dimensionOf); len(groups) <= 8 {
		return groups, false
	}
	return ascending(view, func(i *study.Instance) int { return bits.Len(uint(i.N - 1)) }), true
}

func medianDimension(view study.View) float64 {
	dims := make([]float64, len(view.Instances))
	for i, instance := range view.Instances {
		dims[i] = float64(instance.N)
	}
	return stats.Median(dims)
}
