package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

// panelsPerFigure is as many as can be taken in at once. A chart with more is split.
const panelsPerFigure = 20

// chartItem puts a chart in an item, or in several, or in none if it has no panels.
func chartItem(item document.Item, chart figure.Chart) []document.Item {
	var items []document.Item
	for panels := range slices.Chunk(chart.Panels, panelsPerFigure) {
		part, partChart := item, chart
		if len(items) > 0 {
			part.Title, part.Folded = fmt.Sprintf("%s (part %d)", item.Title, len(items)+1), true
		}
		partChart.Panels = panels
		part.Figure = partChart
		items = append(items, part)
	}
	return items
}

func gradientsAxis() figure.Axis {
	return figure.Axis{Label: "Evaluations / (n + 1)", Scale: figure.Log, Include: []float64{1}}
}

func solvedAxis() figure.Axis { return figure.Axis{Label: "Runs solved (%)", Scale: figure.Percent} }

// sideBySide shifts the i-th of several series a little from its column, to keep their error bars apart.
func sideBySide(column, i, of int) float64 {
	return float64(column) + 0.3*((float64(i)+0.5)/float64(of)-0.5)
}

// addInterval adds a point with its error bar, unless there is no estimate.
func addInterval(series *figure.Series, x float64, y stats.Interval) {
	if !math.IsNaN(y.Estimate) {
		series.X, series.Y = append(series.X, x), append(series.Y, y.Estimate)
		series.Low, series.High = append(series.Low, y.Low), append(series.High, y.High)
	}
}

func profileSeries(solver *study.Solver, profile stats.Profile) figure.Series {
	return figure.Series{Name: solver.Name, Style: solver.Index, Mark: figure.Profile, X: profile.At, Y: profile.Share}
}

// performanceProfiles is the paper's Figure 4.
func (c comparison) performanceProfiles(shared study.Matched) []document.Item {
	if len(shared.Instances) == 0 || len(shared.Solvers) < 2 {
		return nil
	}
	chart := figure.Chart{
		X:       figure.Axis{Label: "Evaluations over those of the best solver", Scale: figure.Log2, Include: []float64{1}},
		Y:       solvedAxis(),
		Columns: 2, SharedX: true,
	}
	for _, level := range c.levels {
		var costs [][]float64
		for _, solver := range shared.Solvers {
			costs = append(costs, shared.Costs(solver, level))
		}
		panel := figure.Panel{Title: tau(level)}
		for i, profile := range stats.PerformanceProfiles(costs) {
			panel.Series = append(panel.Series, profileSeries(shared.Solvers[i], profile))
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return chartItem(document.Item{
		Name: "performance-profiles", Title: "Performance profiles",
		Caption: "Of the runs that some solver solved, the share solved within a factor of the fewest evaluations (Dolan and Moré).",
	}, chart)
}

// dataProfiles is the paper's Figure 5 or 7.
func (c comparison) dataProfiles(shared study.Matched) []document.Item {
	return chartItem(document.Item{
		Name: "data-profiles", Title: "Data profiles",
		Caption: "The share of all runs solved within a budget (Moré and Wild).",
	}, dataProfileChart(shared, c.levels))
}

// overviewProfile is one panel that can stand alone, as in a README.
func (c comparison) overviewProfile(shared study.Matched) []document.Item {
	chart := dataProfileChart(shared, []int{c.tightest()})
	for i := range chart.Panels {
		chart.Panels[i].Title = ""
	}
	chart.X.Include = nil
	chart.Y.Label = fmt.Sprintf("Solved to %s (%% of %s)", tau(c.tightest()), plural(len(shared.Instances), "run"))
	return chartItem(document.Item{
		Name: "data-profile", Title: "Runs solved within a budget",
		Caption: "The data profile of all noise-free runs that every solver has. Higher and further left is better.",
	}, chart)
}

func dataProfileChart(shared study.Matched, levels []int) figure.Chart {
	chart := figure.Chart{X: gradientsAxis(), Y: solvedAxis(), Columns: 2, SharedX: true}
	if len(shared.Instances) == 0 {
		return chart
	}
	dims := make([]int, len(shared.Instances))
	for i, instance := range shared.Instances {
		dims[i] = instance.N
	}
	for _, level := range levels {
		panel := figure.Panel{Title: tau(level)}
		for _, solver := range shared.Solvers {
			panel.Series = append(panel.Series, profileSeries(solver, stats.DataProfile(shared.Costs(solver, level), dims)))
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return chart
}

// convergence is the paper's Figure 6, for each dimension. A suite whose
// problems each have their own dimension gets one figure.
func convergence(suite study.View) []document.Item {
	suite.Solvers = slices.DeleteFunc(slices.Clone(suite.Solvers), func(s *study.Solver) bool { return !s.HasCurves() })
	item := document.Item{
		Name: "convergence", Title: "Convergence",
		Caption: "The median over the seeds of the lowest relative error so far. Recorded runs have no curves.",
	}
	if shared := suite.MatchAll(); len(shared.Clusters()) == len(study.GroupBy(shared.View, problemOf)) {
		return chartItem(item, convergenceChart(shared))
	}
	var items []document.Item
	for _, dimension := range ascending(suite, dimensionOf) {
		n := dimension.Instances[0].N
		item.Name, item.Title = fmt.Sprintf("convergence-n%d", n), fmt.Sprintf("Convergence at n = %d", n)
		item.Folded = len(items) > 0
		items = append(items, chartItem(item, convergenceChart(dimension.MatchAll()))...)
	}
	return items
}

func convergenceChart(shared study.Matched) figure.Chart {
	chart := figure.Chart{
		X:       gradientsAxis(),
		Y:       figure.Axis{Label: "Relative error", Scale: figure.Log, Include: []float64{1}},
		Columns: 4,
	}
	if len(shared.Solvers) == 0 {
		return chart
	}
	mixedDimensions := len(study.GroupBy(shared.View, dimensionOf)) > 1
	for _, cluster := range shared.Clusters() {
		panel := figure.Panel{Title: cluster.Instances[0].Problem}
		if mixedDimensions {
			panel.Title += fmt.Sprintf(" (n = %d)", cluster.Instances[0].N)
		}
		for _, solver := range shared.Solvers {
			x, y := cluster.MedianCurve(solver)
			panel.Series = append(panel.Series, figure.Series{Name: solver.Name, Style: solver.Index, X: x, Y: y})
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return chart
}
