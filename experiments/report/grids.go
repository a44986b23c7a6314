package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/experiments/internal/study"
)

// gridLine is the solvers of a grid that differ in one parameter only.
type gridLine struct {
	name    string
	solvers map[string]*study.Solver // by the parameter's value
}

// costByParameter has a figure for each parameter that a grid varies.
func (c comparison) costByParameter(suite study.View) []document.Item {
	var keys []string
	var items []document.Item
	for _, solver := range suite.Present().Solvers {
		for _, key := range solver.Grid.Keys {
			if !slices.Contains(keys, key) {
				keys, items = append(keys, key), append(items, c.costAgainst(key, suite)...)
			}
		}
	}
	return items
}

func (c comparison) costAgainst(key string, suite study.View) []document.Item {
	lines, values := gridLines(suite.Present().Solvers, key)
	if len(lines) == 0 {
		return nil
	}
	solvedRange := solvedAxis()
	cost, solved := figure.Panel{Title: "Evaluation ratio"}, figure.Panel{Title: solvedRange.Label, Y: &solvedRange}
	for i, line := range lines {
		ratios := figure.Series{Name: line.name, Style: i, Mark: figure.LinePoints}
		rates := ratios
		for column, value := range values {
			if solver := line.solvers[value]; solver != nil {
				p := newPair(suite, solver, c.baseline)
				addInterval(&ratios, sideBySide(column, i, len(lines)), p.logCostRatio(c.tightest()).Exp())
				addInterval(&rates, sideBySide(column, i, len(lines)), successRate(p.Matched, solver, c.tightest()))
			}
		}
		cost.Series, solved.Series = append(cost.Series, ratios), append(solved.Series, rates)
	}
	return chartItem(document.Item{
		Name: "cost-by-" + key, Title: "Cost against " + key,
		Caption: "Evaluations to reach " + tau(c.tightest()) + " over those of " + c.baseline.Name + ", and runs solved, with 95% intervals. " +
			"Along a line, only " + key + " changes.",
	}, figure.Chart{
		X: figure.Axis{Label: key, Categories: values}, Y: figure.Axis{Include: []float64{1}},
		Panels: []figure.Panel{cost, solved},
	})
}

// gridLines returns the lines on which a parameter varies, and its values, numbers in rising order.
func gridLines(solvers []*study.Solver, key string) (lines []gridLine, values []string) {
	for _, solver := range solvers {
		value, name, ok := solver.Grid.Along(key)
		if !ok {
			continue
		}
		at := slices.IndexFunc(lines, func(line gridLine) bool { return line.name == name })
		if at < 0 {
			at, lines = len(lines), append(lines, gridLine{name, map[string]*study.Solver{}})
		}
		lines[at].solvers[value] = solver
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	slices.SortStableFunc(values, func(a, b string) int { return cmp.Compare(numberOrNaN(a), numberOrNaN(b)) })
	return slices.DeleteFunc(lines, func(line gridLine) bool { return len(line.solvers) < 2 }), values
}

func numberOrNaN(text string) float64 {
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value
	}
	return math.NaN()
}
