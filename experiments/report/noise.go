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

// noisyTolerance indexes τ = 1e-3, at which Section 5.3 scores noisy runs.
const noisyTolerance = 1

// noiseItems follows Section 5.3.
func (c comparison) noiseItems(suite study.View) []document.Item {
	suite = withNoisyTwin(suite)
	suite.Solvers = suite.Where(noisy).Present().Solvers
	grid := newNoiseGrid(suite)
	return slices.Concat(
		grid.table(document.Item{
			Name: "success", Title: "Success rates", Headline: true,
			Caption: "Runs (%) whose answer has a noise-free relative error below 1e-3, with Wilson 95% intervals. " +
				"Each column has the runs that all its solvers have.",
		}, +1, []string{"success", "low", "high"}, func(runs study.Matched, solver *study.Solver) document.Cell {
			return percentages("%.1f", successRate(runs, solver, noisyTolerance))
		}),
		grid.table(document.Item{
			Name: "errors", Title: "Median errors", Caption: "The noise-free relative error of the solver's answer.",
		}, -1, []string{"median_error"}, medianError),
		c.noiseTests(suite),
		grid.figures(),
		grid.curvesByDimension(suite),
	)
}

// withNoisyTwin drops the noise-free runs that were not also made with noise,
// so that the column for σ = 0 is of the same problems as the others.
func withNoisyTwin(suite study.View) study.View {
	withoutNoise := func(i study.Instance) study.Instance {
		i.Noise = 0
		return i
	}
	twins := map[study.Instance]bool{}
	for _, instance := range suite.Where(noisy).Instances {
		twins[withoutNoise(*instance)] = true
	}
	return suite.Where(func(i *study.Instance) bool { return twins[withoutNoise(*i)] })
}

// noiseGrid is solvers by noise levels.
type noiseGrid struct {
	solvers []*study.Solver
	noises  []float64
	runs    []study.Matched // at each noise
}

func newNoiseGrid(suite study.View) noiseGrid {
	grid := noiseGrid{solvers: suite.Solvers}
	for _, level := range ascending(suite, noiseOf) {
		grid.noises = append(grid.noises, level.Instances[0].Noise)
	}
	return grid.of(suite)
}

// of returns the same grid, filled from another view.
func (g noiseGrid) of(view study.View) noiseGrid {
	g.runs = make([]study.Matched, len(g.noises))
	for _, level := range study.GroupBy(view, noiseOf) {
		if shared := level.MatchAll(); len(shared.Instances) > 0 {
			g.runs[slices.Index(g.noises, level.Instances[0].Noise)] = shared
		}
	}
	return g
}

// table is the paper's Table 5, with any statistic in its cells.
func (g noiseGrid) table(item document.Item, better float64, keys []string,
	cell func(study.Matched, *study.Solver) document.Cell,
) []document.Item {
	columns := []document.Column{{Title: "Solver"}}
	rows := make([][]document.Cell, len(g.solvers))
	for i, solver := range g.solvers {
		rows[i] = []document.Cell{document.Label(solver.Name)}
	}
	for j, runs := range g.runs {
		title := fmt.Sprintf("%s (%s)", sigma(g.noises[j]), plural(len(runs.Instances), "run"))
		columns = append(columns, suffixed(numbers(title, slices.Concat(keys, []string{"runs"})...), g.noises[j]))
		for i, solver := range g.solvers {
			value := missing()
			if slices.Contains(runs.Solvers, solver) {
				value = cell(runs, solver)
				value.Values = append(value.Values, float64(len(runs.Instances)))
			}
			rows[i] = append(rows[i], value)
		}
		stressBest(rows, 1+j, better)
	}
	return tableItem(item, columns, rows)
}

func (c comparison) noiseTests(suite study.View) []document.Item {
	var pairs []pair
	for _, level := range ascending(suite.Where(noisy), noiseOf) {
		pairs = append(pairs, c.pairs(level)...)
	}
	slices.SortStableFunc(pairs, bySolver)
	if !slices.ContainsFunc(pairs, func(p pair) bool { return !p.endAlike() || !p.solveAlike(noisyTolerance) }) {
		return nil
	}
	rows := testCells(pairs)
	for i, p := range pairs {
		noise := p.Instances[0].Noise
		rows[i] = append([]document.Cell{
			document.Label(p.solver.Name), {Text: scientific(noise, -1), Values: []float64{noise}},
			count(len(p.Instances)), p.successDifference(noisyTolerance),
		}, rows[i]...)
	}
	return tableItem(document.Item{
		Name: "tests", Title: "Success rates and final errors against " + c.baseline.Name,
		Caption: "The difference in success rate is in percentage points. " + bootstrapCaption + " " + testCaption,
	}, append([]document.Column{
		{Title: "Solver"}, numbers("σ", "noise"), numbers("Runs", "runs"), numbers("Difference", "difference", "low", "high"),
	}, testColumns()...), rows)
}

// rate is NaN where the solver has no runs.
func (g noiseGrid) rate(solver *study.Solver, column int) stats.Interval {
	if !slices.Contains(g.runs[column].Solvers, solver) {
		return stats.Interval{Estimate: math.NaN()}
	}
	return successRate(g.runs[column], solver, noisyTolerance)
}

func (g noiseGrid) chart(panels ...figure.Panel) figure.Chart {
	chart := figure.Chart{X: figure.Axis{Label: "Noise σ"}, Y: solvedAxis(), Panels: panels, Columns: 3}
	for _, noise := range g.noises {
		chart.X.Categories = append(chart.X.Categories, scientific(noise, -1))
	}
	return chart
}

func (g noiseGrid) panel(title string) figure.Panel {
	panel := figure.Panel{Title: title}
	for i, solver := range g.solvers {
		series := figure.Series{Name: solver.Name, Style: solver.Index, Mark: figure.LinePoints}
		for column := range g.noises {
			addInterval(&series, sideBySide(column, i, len(g.solvers)), g.rate(solver, column))
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}

// figures are the paper's Figure 8(a) and (b).
func (g noiseGrid) figures() []document.Item {
	var heat figure.HeatMap
	for _, noise := range g.noises {
		heat.Columns = append(heat.Columns, sigma(noise))
	}
	for _, solver := range g.solvers {
		shares := make([]float64, len(g.noises))
		for column := range shares {
			shares[column] = g.rate(solver, column).Estimate
		}
		heat.Rows, heat.Shares = append(heat.Rows, solver.Name), append(heat.Shares, shares)
	}
	caption := "Runs (%) solved to " + tau(noisyTolerance)
	return []document.Item{
		{Name: "curves", Title: "Success as noise grows", Caption: caption + ", with Wilson 95% intervals.", Figure: g.chart(g.panel(""))},
		{Name: "heat-map", Title: "Success by solver and noise", Caption: caption + ".", Figure: heat},
	}
}

// curvesByDimension is the paper's Figure 9.
func (g noiseGrid) curvesByDimension(suite study.View) []document.Item {
	var panels []figure.Panel
	for _, dimension := range ascending(suite, dimensionOf) {
		panels = append(panels, g.of(dimension).panel(fmt.Sprintf("n = %d", dimension.Instances[0].N)))
	}
	if len(panels) < 2 {
		return nil
	}
	return chartItem(document.Item{
		Name: "curves-by-dimension", Title: "Success as noise grows, by dimension",
		Caption: "Runs (%) solved to " + tau(noisyTolerance) + ", with Wilson 95% intervals.",
	}, g.chart(panels...))
}
