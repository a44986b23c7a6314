package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

func (c comparison) ratios(view study.View) []document.Item {
	return c.ratioTable(document.Item{Name: "ratios", Headline: true}, c.pairs(view), "", nil)
}

func (c comparison) ratiosAgainstPeers(view study.View) []document.Item {
	item := document.Item{Name: "ratios-against-peers", Headline: true}
	items := c.ratioTable(item, peerPairs(view, c.peers), "Against", func(p pair) string { return p.baseline.Name })
	for i := range items {
		items[i].Title = "Evaluation ratios against the other peers"
	}
	return items
}

func (c comparison) ratiosByDimension(suite study.View) []document.Item {
	dimensions, _ := dimensionGroups(suite)
	if len(dimensions) < 2 {
		return nil
	}
	var pairs []pair
	for _, dimension := range dimensions {
		pairs = append(pairs, c.pairs(dimension)...)
	}
	slices.SortStableFunc(pairs, bySolver)
	item := document.Item{Name: "ratios-by-dimension", Title: ", by dimension", Folded: true}
	return c.ratioTable(item, pairs, "n", func(p pair) string {
		dims := ascending(p.View, dimensionOf)
		if low, high := dims[0].Instances[0].N, dims[len(dims)-1].Instances[0].N; low < high {
			return fmt.Sprintf("%d–%d", low, high)
		}
		return strconv.Itoa(p.Instances[0].N)
	})
}

// ratiosByProblem puts first the problems on which a solver loses most.
func (c comparison) ratiosByProblem(suite study.View) []document.Item {
	var pairs []pair
	for _, problem := range study.GroupBy(suite, problemOf) {
		pairs = append(pairs, c.pairs(problem)...)
	}
	slices.SortStableFunc(pairs, func(a, b pair) int {
		x, y := a.ratio(c.tightest()), b.ratio(c.tightest())
		return cmp.Or(bySolver(a, b), cmp.Compare(x.Solved-x.BaselineSolved, y.Solved-y.BaselineSolved), cmp.Compare(y.Mean, x.Mean))
	})
	item := document.Item{Name: "ratios-by-problem", Title: ", by problem, worst first", Folded: true}
	return c.ratioTable(item, pairs, "Problem", func(p pair) string { return p.Instances[0].Problem })
}

func (p pair) ratio(level int) stats.Ratio {
	return stats.EvaluationRatio(p.Costs(p.solver, level), p.Costs(p.baseline, level))
}

// ratioTable has a row for each pair. If the pairs differ in more than their
// solver, a second column says how.
func (c comparison) ratioTable(item document.Item, pairs []pair, group string, groupOf func(pair) string) []document.Item {
	columns := []document.Column{{Title: "Solver"}}
	if groupOf != nil {
		columns = append(columns, document.Column{Title: group})
	}
	columns = append(append(columns, numbers("Runs", "runs")),
		c.perLevel("ratio", "solved", "baseline_solved", "both_solved", "low", "high", "p")...)

	var rows [][]document.Cell
	for _, p := range pairs {
		row := []document.Cell{document.Label(p.solver.Name)}
		if groupOf != nil {
			row = append(row, document.Label(groupOf(p)))
		}
		row = append(row, count(len(p.Instances)))
		for _, level := range c.levels {
			row = append(row, p.ratioCell(level))
		}
		rows = append(rows, row)
	}
	item.Title = "Evaluation ratios against " + c.baseline.Name + item.Title
	item.Caption = "Evaluations to reach τ, over the baseline's: the geometric mean on the runs that both solve, " +
		"with its 95% interval, resampled by problem. An interval that holds 1 shows no gain. Below it are the runs solved by " +
		"the solver / by the baseline, and a paired test's p, uncorrected. † marks a ratio above 1 by its whole interval, or fewer runs solved."
	return tableItem(item, columns, rows)
}

func (p pair) ratioCell(level int) document.Cell {
	ratio, effect := p.ratio(level), p.logCostRatio(level)
	interval := effect.Exp()
	cell := document.Cell{
		Text:   ratioText(interval),
		Detail: fmt.Sprintf("(%d/%d)", ratio.Solved, ratio.BaselineSolved),
		Values: []float64{
			ratio.Mean, float64(ratio.Solved), float64(ratio.BaselineSolved), float64(ratio.BothSolved),
			interval.Low, interval.High, effect.P,
		},
	}
	if math.IsNaN(effect.P) {
		cell.Text, cell.Detail = cell.Text+" "+cell.Detail, ""
	} else {
		cell.Detail += " p = " + pValue(effect.P).Text
	}
	if effect.Sign() > 0 || effect.Clusters == 1 && ratio.Mean > 1 || ratio.Solved < ratio.BaselineSolved {
		cell.Stress = document.Worse
	}
	return cell
}
