package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

// successRates is the paper's Table 3 or 4.
func (c comparison) successRates(shared study.Matched) []document.Item {
	if len(shared.Instances) == 0 {
		return nil
	}
	var rows [][]document.Cell
	withErrors := !math.IsInf(shared.Floor, 1) // some peers' final errors were not recorded
	for _, solver := range shared.Solvers {
		row := []document.Cell{document.Label(solver.Name), count(len(shared.Instances))}
		for _, level := range c.levels {
			row = append(row, percentages("%.1f", successRate(shared, solver, level)))
		}
		rows = append(rows, append(row, onlyIf(withErrors, medianError(shared, solver))...))
	}
	for i := range c.levels {
		stressBest(rows, 2+i, +1)
	}
	if withErrors {
		stressBest(rows, 2+len(c.levels), -1)
	}

	return tableItem(document.Item{
		Name: "success", Title: "Success rates", Headline: true,
		Caption: "Runs (%) that reached relative error τ, with Wilson 95% intervals, of those that every solver has.",
	}, slices.Concat(
		[]document.Column{{Title: "Solver"}, numbers("Runs", "runs")},
		c.perLevel("success", "low", "high"),
		onlyIf(withErrors, numbers("Median error", "median_error")),
	), rows)
}

func successRate(runs study.Matched, solver *study.Solver, level int) stats.Interval {
	return stats.Wilson(int(floats.Sum(runs.Successes(solver, level))), len(runs.Instances))
}

func medianError(runs study.Matched, solver *study.Solver) document.Cell {
	return relativeError(stats.Median(runs.Errors(solver)), runs.Floor)
}

const bootstrapCaption = "Intervals (95%) are from 10,000 bootstrap resamples of whole problem–dimension pairs."

// successDifferences is the last row of the paper's Table 4, with the intervals of Section 5.2.
func (c comparison) successDifferences(suite study.View) []document.Item {
	var rows [][]document.Cell
	for _, p := range c.pairs(suite) {
		if p.solveAlike(c.levels...) {
			continue
		}
		row := []document.Cell{document.Label(p.solver.Name), count(len(p.Instances))}
		for _, level := range c.levels {
			row = append(row, p.successDifference(level))
		}
		rows = append(rows, row)
	}
	return tableItem(document.Item{
		Name: "success-differences", Title: "Success rates against " + c.baseline.Name,
		Caption: fmt.Sprintf("The solver's success rate less that of %s, in percentage points, on the runs that both have. %s "+
			"A solver that solves the very same runs has no row.",
			c.baseline.Name, bootstrapCaption),
	}, append([]document.Column{{Title: "Solver"}, numbers("Runs", "runs")}, c.perLevel("difference", "low", "high")...), rows)
}

func (p pair) successDifference(level int) document.Cell {
	return percentages("%+.1f", p.successGain(p.Clusters(), level).Interval)
}
