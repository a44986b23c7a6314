package report_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// costing has a run on each of the problems p0, p1, ... A cost of 0 is an unsolved run.
func costing(solver string, costs ...int) []results.Run {
	runs := make([]results.Run, len(costs))
	for i, cost := range costs {
		if runs[i] = solved(solver, fmt.Sprint("p", i), cost); cost == 0 {
			runs[i] = unsolved(solver, fmt.Sprint("p", i))
		}
	}
	return runs
}

func times(count int, costs ...int) []int { return slices.Repeat(costs, count) }

func TestVerdicts(t *testing.T) {
	for want, costs := range map[string][]int{
		"new is better than old: it solves 20 of 20 runs against 20, with 0.50 [0.50, 0.50] times the evaluations (p = 1.9e-6).": times(20, 50),
		"new is worse than old: it solves 20 of 20 runs against 20, with 2.00":                                                   times(20, 200),
		"new is not shown to differ from old: it solves 20 of 20 runs against 20, with 0.89 [0.6":                                times(10, 40, 200),
		"new is worse than old: it solves 10 of 20 runs against 20 (p = 0.002), with 1.00":                                       times(10, 100, 0),
		"new is not shown to be better or worse than old: it solves 15 of 20":                                                    times(5, 10, 10, 10, 0),
		"new is worse than old: it solves 0 of 20 runs against 20 (p = 1.9e-6), and no run is solved by both.":                   times(20, 0),
		"(p = 3.8e-6); the runs solved point the other way":                                                                      append(times(19, 50), 0),
		"times the evaluations (p = 0.062); a verdict needs at least 6 problems":                                                 times(5, 10),
	} {
		dir := store(t, results.Manifest{}, append(costing("old", times(len(costs), 100)...), costing("new", costs...)...)...)
		write(t, report.Options{Paths: []string{dir}}).says(want)
	}
}

func TestSeedsDoNotPassForProblems(t *testing.T) {
	var runs []results.Run
	for seed := range uint64(30) {
		for _, run := range append(costing("old", 100, 100, 100), costing("new", 50, 50, 120)...) {
			run.Seed = seed
			runs = append(runs, run)
		}
	}
	w := write(t, report.Options{Paths: []string{store(t, results.Manifest{}, runs...)}})
	w.says("new is not shown to differ", "0.67 [0.50, 1.20]")
	w.column("toy-ratios", "p_1e-7", "0.5")
	w.column("toy-ratios-by-problem", "high_1e-7", "1.2 0.5 0.5")
}

func TestVerdictsAllowForTheirNumber(t *testing.T) {
	runs := slices.Concat(costing("old", times(6, 100)...), costing("lucky", times(6, 90)...), costing("same", times(6, 100)...))
	dir := store(t, results.Manifest{}, runs...)
	write(t, report.Options{Paths: []string{dir}}).says("corrected for 2 comparisons", "lucky is not shown", "(p = 0.062)")
	write(t, report.Options{Paths: []string{dir}, Solvers: []string{"old", "lucky"}}).says("lucky is better", "(p = 0.031)")
}

func TestNoisyVerdictIsOfFinalErrors(t *testing.T) {
	runs := append(costing("old", times(8, 10)...), costing("new", times(8, 900)...)...)
	for i := range runs {
		runs[i].Noise, runs[i].RelError = 0.1, map[string]float64{"old": 4e-4, "new": 1e-4}[runs[i].Solver]
	}
	write(t, report.Options{Paths: []string{store(t, results.Manifest{}, runs...)}}).says(
		"Under noise", "new is better than old: it solves 8 of 8 runs against 8, with 0.25 [0.25, 0.25] times the final error")
}

func gridSweep(t *testing.T) string {
	t.Helper()
	var runs []results.Run
	for i, name := range []string{"plain", "g[size=10 tau=1]", "g[size=2 tau=1]", "g[size=10 tau=a b]", "other[tau=1]"} {
		for _, n := range []int{2, 4} {
			for _, run := range costing(name, 10*n*(1+i), 20*n) {
				run.N = n
				runs = append(runs, run)
			}
		}
	}
	return store(t, results.Manifest{}, runs...)
}

func TestCostIsDrawnAgainstDimensionAndParameters(t *testing.T) {
	w := write(t, report.Options{Paths: []string{gridSweep(t)}, Rename: []string{"g[size=2 tau=1]=small"}})
	w.draws("toy-cost-by-dimension", "plain", "small", "2", "5")
	w.draws("toy-cost-by-size", "g[tau=1]", "2", "10")
	w.draws("toy-cost-by-tau", "g[size=10]", "1", "a b")
}

func TestChoosingAndRenaming(t *testing.T) {
	dir := gridSweep(t)
	for want, options := range map[string]report.Options{
		"other[tau=1] plain":                        {Solvers: []string{"other", "plain"}},
		"g[size=10 tau=1] g[size=10 tau=a b] plain": {Solvers: []string{"g[size=10*"}, Baseline: "plain"},
		"τ = 1 Old":                                 {Solvers: []string{"other[tau=1]", "Old"}, Rename: []string{"other[tau=1]=τ = 1", "plain = Old"}},
		"plain other[tau=1]":                        {Solvers: []string{"plain", "other[tau=1]"}, Rename: []string{"plain=other[tau=1]", "other[tau=1]=plain"}},
	} {
		options.Paths = []string{dir}
		write(t, options).column("toy-success", "solver", want)
	}
}

func TestRenamingJoinsSolversWithNoRunInCommon(t *testing.T) {
	runs := append(costing("mine", 10, 10), solved("free", "p0", 20), solved("boxed", "p1", 80))
	w := write(t, report.Options{
		Paths: []string{store(t, results.Manifest{}, runs...)}, Rename: []string{"free=theirs", "boxed=theirs"}, Baseline: "boxed",
	})
	w.column("toy-ratios", "ratio_1e-7", "0.25")
}
