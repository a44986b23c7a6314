package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/experiments/internal/study"
)

// pair is a solver and the baseline, on the runs that both have.
type pair struct {
	study.Matched
	solver, baseline *study.Solver
}

func newPair(view study.View, solver, baseline *study.Solver) pair {
	return pair{view.Match(solver, baseline), solver, baseline}
}

func (c comparison) pairs(view study.View) []pair {
	var pairs []pair
	for _, solver := range view.Solvers {
		if p := newPair(view, solver, c.baseline); solver != c.baseline && len(p.Instances) > 0 {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// peerPairs sets each of the sweeps' own solvers against each of the given peers.
func peerPairs(view study.View, peers []*study.Solver) []pair {
	view.Solvers = slices.DeleteFunc(slices.Clone(view.Solvers), func(s *study.Solver) bool { return s.Recorded })
	var pairs []pair
	for _, peer := range peers {
		pairs = append(pairs, comparison{baseline: peer}.pairs(view)...)
	}
	return pairs
}

func bySolver(a, b pair) int { return cmp.Compare(a.solver.Index, b.solver.Index) }

func (p pair) solved(solver *study.Solver, level int) int {
	return int(floats.Sum(p.Successes(solver, level)))
}

// effect weighs a difference between the two, which is given for each run that has one.
func (p pair) effect(units []study.Matched, differences func(study.Matched) []float64) stats.Effect {
	clusters := make([][]float64, len(units))
	for i, unit := range units {
		clusters[i] = differences(unit)
	}
	return stats.PairedEffect(clusters)
}

// logCostRatio is the logarithm of the evaluation ratio.
func (p pair) logCostRatio(level int) stats.Effect {
	return p.effect(p.Units(), func(runs study.Matched) []float64 {
		return stats.LogRatios(runs.Costs(p.solver, level), runs.Costs(p.baseline, level))
	})
}

func (p pair) logErrorRatio() stats.Effect {
	return p.effect(p.Units(), func(runs study.Matched) []float64 {
		return stats.LogRatios(runs.Errors(p.solver), runs.Errors(p.baseline))
	})
}

// successGain is the solver's success rate less the baseline's.
func (p pair) successGain(units []study.Matched, level int) stats.Effect {
	return p.effect(units, func(runs study.Matched) []float64 {
		gains := runs.Successes(p.solver, level)
		floats.Sub(gains, runs.Successes(p.baseline, level))
		return gains
	})
}

// solveAlike reports whether the two solve the very same runs at each level.
func (p pair) solveAlike(levels ...int) bool {
	for _, level := range levels {
		if !floats.Equal(p.Successes(p.solver, level), p.Successes(p.baseline, level)) {
			return false
		}
	}
	return true
}

// logErrors returns, for each problem–dimension pair, the median over its
// seeds of log₁₀ of the final error: the sample of the tests in Section 5.2.
func (p pair) logErrors() (solver, baseline []float64) {
	medianLog := func(errors []float64) float64 {
		for i := range errors {
			errors[i] = math.Log10(errors[i])
		}
		return stats.Median(errors)
	}
	for _, cluster := range p.Clusters() {
		solver = append(solver, medianLog(cluster.Errors(p.solver)))
		baseline = append(baseline, medianLog(cluster.Errors(p.baseline)))
	}
	return solver, baseline
}

// endAlike reports whether the final errors are tied on every problem.
func (p pair) endAlike() bool { return floats.Equal(p.logErrors()) }
