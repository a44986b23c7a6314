package experiments

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/buplab/buplab/internal/results"
)

const sphere = "problems: {name: sphere, command: [ACT, sphere], protocol: stream, x0: [3, 4], minimum: 0}\n"

func runAll(t *testing.T, s *Sweep) []results.Run {
	t.Helper()
	out := t.TempDir()
	must(s.Run(t.Context(), Options{Out: out}))
	return stored(out)
}

// The error of the halver's evaluation k on the sphere is 4^(1−k).
func TestScoresHaveTheirClosedForm(t *testing.T) {
	run := runAll(t, load(t, sphere+"budget: 5\nsolvers: {name: h, command: [ACT, halver]}"))[0]
	if run.Suite != "own" || run.Evaluations != 15 || run.Status != "budget" || run.Hits != [4]int{3, 6, 10, 13} {
		t.Errorf("%+v", run)
	}
	if run.RelError != 1 {
		t.Errorf("the solver returned the start, but its error is %v", run.RelError)
	}
	for k := 1; k <= 15; k++ {
		if got, want := run.Curve.At(k), math.Pow(4, float64(1-k)); math.Abs(got/want-1) > 1e-3 {
			t.Errorf("the curve at %d is %v, want %v", k, got, want)
		}
	}
}

func TestGreeting(t *testing.T) {
	s := load(t, sphere+`noise: 0.5
budget: 1
solvers: {name: h, command: [ACT, halver], noise: known, options: {Rate: 1e-2, on: True, word: Inf0}}`)
	runAll(t, s)
	const want = `{"protocol":1,"x0":[3,4],"budget":3,"radius":1,"final_radius":1e-8,"seed":0,"noise":0.5,` +
		`"options":{"Rate":0.01,"on":true,"word":"Inf0"}}`
	if got := string(must(os.ReadFile(filepath.Join(s.runner.Dir, "greeting.json")))); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestFaultySolversFailAlone(t *testing.T) {
	runs := runAll(t, load(t, sphere+`budget: 1
solvers:
  - {name: it sent 1 coordinates for 2, command: [ACT, say, eval 1]}
  - {name: which is not a number, command: [ACT, say, eval 1 two]}
  - {name: it named no point, command: [ACT, say, done]}
  - {name: returned has no value, command: [ACT, say, done 1 nan]}
  - {name: it asked for nothing within 200ms, command: [ACT, hang], timeout: 0.2}
  - {name: no licence, command: [ACT, flaky]}
  - {name: deaf to stop, command: [ACT, say, eval 3 0, eval 0 2.5, eval 4 0, eval 0 0, eval 0 0]}
`))
	for _, run := range runs[:6] {
		if run.Status != results.Failed || !strings.Contains(run.Error, run.Solver) || !math.IsNaN(run.RelError) {
			t.Errorf("%+v", run)
		}
	}
	if deaf := runs[6]; deaf.Evaluations != 3 || deaf.RelError != 0.25 {
		t.Errorf("%+v", deaf)
	}
}

func TestFailedRunsAreRepeatedOnlyOnRequest(t *testing.T) {
	s, out := load(t, sphere+"budget: 1\nsolvers: [newuoa, {name: f, command: [ACT, flaky]}]"), t.TempDir()
	must(s.Run(t.Context(), Options{Out: out}))
	must(0, os.WriteFile(filepath.Join(s.runner.Dir, "mended"), nil, 0o600))
	if p := must(s.Run(t.Context(), Options{Out: out})); p.Failed != 1 || !strings.Contains(p.FirstFailure, "exit status 3") {
		t.Errorf("%+v", p)
	}
	if p := must(s.Run(t.Context(), Options{Out: out, RetryFailed: true})); p.Done != 2 || strings.Contains(table(out), "failed") {
		t.Errorf("%+v gave\n%s", p, table(out))
	}
}

func TestAnEditedScriptIsPointedOut(t *testing.T) {
	path, out := write(t, "{suite: paper, problems: trid, dims: 1, solvers: {name: s, command: [ACT, say, done 0]}}"), t.TempDir()
	script := filepath.Join(filepath.Dir(path), "act") // the command's second word
	for i, content := range []string{"before", "after"} {
		must(0, os.WriteFile(script, []byte(content), 0o600))
		if p := must(must(Load(t.Context(), path)).Run(t.Context(), Options{Out: out})); len(p.Warnings) != i {
			t.Errorf("%s the edit: %q", content, p.Warnings)
		}
	}
}
