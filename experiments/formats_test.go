package experiments

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// fixture returns a copy of a folder in testdata.
func fixture(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))))
	return dir
}

// resume finishes a sweep that must lack exactly one run.
func resume(t *testing.T, s *Sweep, out string, version int) {
	t.Helper()
	if got := must(results.Open(out)).Manifest.Version; got != version {
		t.Errorf("the folder has version %d, want %d", got, version)
	}
	if p := must(s.Count(Options{Out: out})); p.Done != p.Total-1 {
		t.Errorf("before: %+v", p)
	}
	if p := must(s.Run(t.Context(), Options{Out: out})); p.Done != p.Total || p.Failed > 0 {
		t.Errorf("after: %+v", p)
	}
}

// forgetFirstRun deletes it from the folder's only log.
func forgetFirstRun(out string) {
	log := must(filepath.Glob(filepath.Join(out, "runs", "*.jsonl")))[0]
	lines := strings.SplitAfter(string(must(os.ReadFile(log))), "\n")
	must(0, os.WriteFile(log, []byte(strings.Join(slices.Delete(lines, 1, 2), "")), 0o600))
}

func checkReport(t *testing.T, path string, phrases ...string) {
	t.Helper()
	var text strings.Builder
	must(report.Write(t.Context(), &text, report.Options{Paths: []string{path}, Out: t.TempDir()}))
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text.String()), " "), phrase) {
			t.Errorf("the report does not say %q:\n%s", phrase, &text)
		}
	}
}

// The fixture's log is cut short in its last line.
func TestFormat1ReportsAndResumes(t *testing.T) {
	s, out := must(Load(t.Context(), "testdata/format1.yaml")), fixture(t, "format1")
	checkReport(t, out, "it has 7 of its 8 runs", "against newuoa")
	resume(t, s, out, 1)
	for i, run := range stored(out) {
		want := s.file.Run(i)
		if run.Solver != want.Solver.Name || run.Problem != want.Problem.Name || run.Noise != want.Noise ||
			run.Evaluations == 0 || len(run.Curve) == 0 || !(run.RelError <= 1) {
			t.Errorf("run %d is %+v", i, run)
		}
	}
}

// The fixture has two skipped runs, and two on a problem without a known minimum.
func TestFormat2ReportsAndResumes(t *testing.T) {
	out := fixture(t, "format2")
	checkHits := func() {
		var got []string
		for _, run := range stored(out) {
			got = append(got, fmt.Sprint(run.Solver, " ", run.Problem, " ", run.Hits))
		}
		if want := "newuoa DECAY [12 0 0 0], nelder-mead DECAY [6 16 16 16]"; strings.Join(got, ", ") != want {
			t.Errorf("got  %s\nwant %s", strings.Join(got, ", "), want)
		}
	}
	checkHits()
	checkReport(t, out, "have no known minimum", "it solves 1 of 1 run against 0")
	forgetFirstRun(out)
	resume(t, must(Load(t.Context(), "testdata/format2.yaml")), out, 2)
	checkHits()
}

func TestASolverOfProtocol1HearsAndScoresWhatItDid(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	dir := fixture(t, "protocol1")
	out, dialog := filepath.Join(dir, "results"), filepath.Join(dir, "dialog.txt")
	checkReport(t, out, "shell 1 100.0")
	want := string(must(os.ReadFile(dialog))) + table(out)
	must(0, os.Remove(dialog))
	forgetFirstRun(out)
	resume(t, must(Load(t.Context(), filepath.Join(dir, "sweep.yaml"))), out, 1)
	if got := string(must(os.ReadFile(dialog))) + table(out); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestKernelTimingsOfVersion1AreReported(t *testing.T) {
	checkReport(t, "../internal/bench/testdata/v1.json", "Schur 101x1326")
}
