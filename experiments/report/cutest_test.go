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

func TestTheConstrainedSuiteIsJudgedAsCUTEstsConstrainedProblemsAre(t *testing.T) {
	w := write(t, report.Options{Paths: []string{file(t, "runs.csv", tableHeader+
		"a,constrained,hs6,2,0,0,9,3,5,9,,1e-6\nb,constrained,hs6,2,0,0,9,3,5,7,9,0\n")}})
	w.says("On suite constrained, to τ = 1e-5, against a")
}

func TestAFolderOfPeersSharesTheLowestValueFound(t *testing.T) {
	endingAt := func(solver string, lowest float64) string {
		values := results.NewValues(10, 0)
		values.Add(5, lowest, 0)
		return store(t, results.Manifest{}, results.Run{Solver: solver, Suite: "own", Problem: "p", N: 2, Evaluations: 5, Values: values})
	}
	w := write(t, report.Options{Paths: []string{endingAt("mine", 4)}, Peers: []string{endingAt("theirs", 1)}})
	w.column("own-success", "success_1e-1", "0 100")
}
