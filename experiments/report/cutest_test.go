package report_test

import (
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// rerun stores a shipped solver's runs on CUTEst as a sweep of the solver "mine".
func rerun(t *testing.T, solver string, manifest results.Manifest) string {
	t.Helper()
	var runs []results.Run
	for run, err := range results.CUTEstPeers() {
		if must(t, err); run.Solver == solver {
			run.Solver = "mine"
			runs = append(runs, run)
		}
	}
	return store(t, manifest, runs...)
}

// The figures that this expects were worked out from the recorded runs by other means.
func TestEachKindOfCUTEstProblemIsScoredByItsOwnRules(t *testing.T) {
	w := write(t, report.Options{
		Paths: []string{
			rerun(t, "bup-9a76b5c", results.Manifest{}),
			rerun(t, "scipy-slsqp", results.Manifest{Budget: 100, StopAt: 1e-5}),
		},
		Peers: []string{"prima-newuoa", "prima-bobyqa", "scipy-bfgs", "prima-cobyla"},
	})
	w.says(
		"(unconstrained problems), to τ = 1e-7, against prima-newuoa: mine is better than prima-newuoa: it solves 170 of 189 runs against 138",
		"(bounded problems), to τ = 1e-7, against prima-bobyqa",
		"(constrained problems), to τ = 1e-5, against prima-cobyla", "it solves 111 of 146 runs against 116",
	)
	w.column("cutest-unconstrained-ratios", "ratio_1e-7", "0.5248 1.441")
	w.column("cutest-unconstrained-ratios-against-peers", "against", "scipy-bfgs")
	w.column("cutest-bounded-ratios", "ratio_1e-7", "0.8199")
	w.column("cutest-constrained-ratios", "ratio_1e-7", "")
	w.column("cutest-bounded-success", "median_error", "")
}

func TestRunsAreCountedWithinTheLeastBudget(t *testing.T) {
	long := store(t, results.Manifest{Budget: 500}, solved("long", "a", 30), solved("long", "b", 31))
	short := store(t, results.Manifest{Budget: 10}, solved("short", "a", 30), unsolved("short", "b"))
	w := write(t, report.Options{Paths: []string{long, short}})
	w.says("different budgets")
	w.column("toy-success", "success_1e-7", "50 50")
}
