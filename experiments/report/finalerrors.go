package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

func testColumns() []document.Column {
	return []document.Column{
		numbers("Lower / higher / tied", "lower", "higher", "tied"),
		numbers("p", "p"), numbers("Holm p", "holm_p"), numbers("Cliff's δ", "cliffs_delta"),
	}
}

// testCells tests each pair, as one family, and returns its cells under [testColumns].
func testCells(pairs []pair) [][]document.Cell {
	rows, p := make([][]document.Cell, len(pairs)), make([]float64, len(pairs))
	for i := range pairs {
		solver, baseline := pairs[i].logErrors()
		p[i] = stats.Wilcoxon(solver, baseline)
		delta := number("%+.2f", stats.CliffsDelta(solver, baseline))
		delta.Text = strings.ReplaceAll(delta.Text, "-", "−")
		rows[i] = []document.Cell{tally(solver, baseline), pValue(p[i]), {}, delta}
	}
	for i, adjusted := range stats.Holm(p) {
		rows[i][2] = pValue(adjusted)
		if adjusted < significance {
			rows[i][2].Stress = document.Best
		}
	}
	return rows
}

func tally(solver, baseline []float64) document.Cell {
	var lower, higher, tied float64
	for i := range solver {
		switch {
		case solver[i] < baseline[i]:
			lower++
		case solver[i] > baseline[i]:
			higher++
		default:
			tied++
		}
	}
	return document.Cell{Text: fmt.Sprintf("%.0f / %.0f / %.0f", lower, higher, tied), Values: []float64{lower, higher, tied}}
}

const testCaption = "Wilcoxon signed-rank tests on each problem–dimension pair's median log error, " +
	"with Holm's correction over this table. A negative δ favours the solver."

func (c comparison) errorTests(suite study.View) []document.Item {
	pairs := slices.DeleteFunc(c.pairs(suite), pair.endAlike)
	rows := testCells(pairs)
	for i, p := range pairs {
		floor := document.Cell{Text: scientific(p.Floor, -1), Values: []float64{p.Floor}}
		rows[i] = append([]document.Cell{document.Label(p.solver.Name), floor}, rows[i]...)
	}
	return tableItem(document.Item{
		Name: "tests", Title: "Final errors against " + c.baseline.Name,
		Caption: testCaption + " Errors below the floor are tied: runs may have been stopped there. " +
			"A solver that ties on every problem has no row.",
	}, append([]document.Column{{Title: "Solver"}, numbers("Floor", "floor")}, testColumns()...), rows)
}

// errorScatter is the paper's Figure 3.
func (c comparison) errorScatter(suite study.View) []document.Item {
	chart := figure.Chart{
		X:       figure.Axis{Label: "Final error of " + c.baseline.Name, Scale: figure.Log, Include: []float64{1}},
		Y:       figure.Axis{Label: "Final error of the solver", Scale: figure.Log, Include: []float64{1}},
		Columns: 3, Diagonal: true,
	}
	for _, p := range c.pairs(suite) {
		y, x := p.logErrors()
		if p.endAlike() || slices.Min(x) == slices.Max(x) && slices.Min(y) == slices.Max(y) {
			continue // nothing but the diagonal, or one dot
		}
		title := p.solver.Name + ": " + strings.ReplaceAll(tally(y, x).Text, " ", "")
		for i := range x {
			x[i], y[i] = math.Pow(10, x[i]), math.Pow(10, y[i])
		}
		chart.Panels = append(chart.Panels, figure.Panel{
			Title:  title,
			Series: []figure.Series{{Style: p.solver.Index, Mark: figure.Points, X: x, Y: y}},
		})
	}
	return chartItem(document.Item{
		Name: "scatter", Title: "Final errors, problem by problem",
		Caption: "Each point is the median relative error on one problem–dimension pair. " +
			"Below the diagonal the solver beats the baseline. Titles count the points below/above/on it.",
	}, chart)
}
