package report_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/buplab/buplab/experiments/report"
	"github.com/buplab/buplab/internal/results"
)

// solved is a run of the suite "toy" that reaches every tolerance at the given evaluation.
func solved(solver, problem string, evaluation int) results.Run {
	return results.Run{
		Solver: solver, Suite: "toy", Problem: problem, N: 2, Evaluations: evaluation, RelError: 1e-9,
		Hits:  [4]int{evaluation, evaluation, evaluation, evaluation},
		Curve: results.Curve{{1, 1}, {float64(evaluation), 1e-9}},
	}
}

func unsolved(solver, problem string) results.Run {
	return results.Run{
		Solver: solver, Suite: "toy", Problem: problem, N: 2, Evaluations: 1500, RelError: 0.5,
		Curve: results.Curve{{1, 1}, {9, 0.5}},
	}
}

// store makes a results folder. The manifest's zero fields are filled in from the runs.
func store(t testing.TB, manifest results.Manifest, runs ...results.Run) string {
	t.Helper()
	dir := t.TempDir()
	manifest.Settings, manifest.Runs = []byte("{}"), max(manifest.Runs, len(runs))
	if manifest.Budget == 0 {
		manifest.Budget = 500
	}
	folder, err := results.Create(dir, manifest)
	must(t, err)
	log, err := folder.NewLog(results.Environment{Buplab: "v1", CPU: "abacus"})
	must(t, err)
	for i, run := range runs {
		run.Index = i
		must(t, log.Append(run))
	}
	must(t, log.Close())
	return dir
}

func file(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written is a report: what it printed, with spaces folded, and its folder.
type written struct {
	*testing.T
	text, dir string
}

func write(t *testing.T, options report.Options) written {
	t.Helper()
	var text strings.Builder
	page, err := report.Write(t.Context(), &text, options)
	must(t, err)
	return written{t, strings.Join(strings.Fields(text.String()), " "), filepath.Dir(page)}
}

func (w written) says(phrases ...string) {
	w.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(w.text, phrase) {
			w.Errorf("the report does not say %q:\n%s", phrase, w.text)
		}
	}
}

func (w written) read(name string) string {
	w.Helper()
	data, err := os.ReadFile(filepath.Join(w.dir, name))
	must(w, err)
	return string(data)
}

func (w written) lacks(names ...string) {
	w.Helper()
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(w.dir, name)); err == nil {
			w.Errorf("the report has %s", name)
		}
	}
}

// draws checks that a figure holds each text.
func (w written) draws(name string, texts ...string) {
	w.Helper()
	svg := w.read("figures/" + name + ".svg")
	for _, text := range texts {
		if !strings.Contains(svg, ">"+text+"<") {
			w.Errorf("figure %s lacks the text %q", name, text)
		}
	}
}

// column checks a field of a CSV table, row by row, with numbers to four digits.
func (w written) column(table, key, want string) {
	w.Helper()
	records, err := csv.NewReader(strings.NewReader(w.read("tables/" + table + ".csv"))).ReadAll()
	must(w, err)
	var got []string
	for j, name := range records[0] {
		for _, record := range records[1:] {
			if name != key {
				continue
			}
			if value, err := strconv.ParseFloat(record[j], 64); err == nil {
				record[j] = fmt.Sprintf("%.4g", value)
			}
			got = append(got, record[j])
		}
	}
	if strings.Join(got, " ") != want {
		w.Errorf("%s of %s = %q, want %q", key, table, got, want)
	}
}

func TestRatiosAreOverRunsThatBothSolve(t *testing.T) {
	dir := store(t, results.Manifest{},
		solved("old", "a", 100), solved("new", "a", 25),
		solved("old", "b", 100), solved("new", "b", 100),
		solved("old", "c", 10), unsolved("new", "c"),
		unsolved("old", "d"), solved("new", "d", 999),
		unsolved("old", "e"), solved("new", "e", 999))
	w := write(t, report.Options{Paths: []string{dir}})
	w.says("ratios against old", "0.50 [0.25, 1.00]", "(4/3) p = 1.000")
	w.column("toy-success", "success_1e-7", "60 80")
	w.column("toy-success-differences", "difference_1e-7", "20")
	w.column("toy-ratios-by-problem", "problem", "c b a d e")
	w.column("toy-tests", "tied", "2")
	for _, name := range []string{"scatter", "log-ratios", "performance-profiles", "data-profiles", "convergence"} {
		if !strings.HasPrefix(w.read("figures/toy-"+name+".pdf"), "%PDF") || !strings.Contains(w.read("index.html"), w.read("figures/toy-"+name+".svg")) {
			t.Errorf("%s is not both a PDF file and in the page", name)
		}
	}
	write(t, report.Options{Paths: []string{dir}, Baseline: "new"}).says("† 2.00 [1.00, 4.00]", "(3/4)")
}

const tableHeader = "solver,suite,problem,n,seed,noise,evaluations,hit1,hit3,hit5,hit7,rel_error\n"

func TestPeersAreComparedOnSharedRunsOnly(t *testing.T) {
	dir := store(t, results.Manifest{}, solved("mine", "a", 30), solved("mine", "b", 30), unsolved("mine", "c"))
	table := file(t, "theirs.csv", tableHeader+`
wide,toy,a,2,0,0,60,60,60,60,60,9e-8
wide,toy,b,2,0,0,60,60,60,60,60,9e-8
wide,toy,b,2,1,0,5,5,5,5,5,9e-8
wide,other,a,2,0,0,5,5,5,5,5,9e-8
narrow,toy,a,2,0,0,6,6,6,6,6,9e-8`)
	w := write(t, report.Options{Paths: []string{dir}, Peers: []string{table}})
	w.column("sources", "runs", "3 3")
	w.column("toy-success", "runs", "1 1 1")
	w.column("toy-ratios", "runs", "2 1")
	w.column("toy-ratios", "ratio_1e-7", "0.5 0.1")
	// That the peer was stopped at 1e-7 does not make 1e-9 a win.
	w.lacks("tables/toy-tests.csv", "tables/toy-success-differences.csv", "figures/toy-scatter.svg")
}

func TestShippedPeersAreCreditedAndServeAsBaseline(t *testing.T) {
	run := solved("mine", "trid", 13)
	run.Suite, run.N, run.Seed = "paper", 5, 42
	dir := store(t, results.Manifest{Budget: 100}, run)
	w := write(t, report.Options{Paths: []string{dir}, Peers: []string{"pybobyqa-noisy"}, Baseline: "prima-newuoa", AllTables: true})
	w.column("paper-ratios", "ratio_1e-7", "0.2") // PRIMA took 65
	w.says("M. J. D. Powell", "different budgets", "pybobyqa-noisy has no run", "not digit for digit")
}

func TestNoisyRunsAreScoredByTheirAnswer(t *testing.T) {
	var runs []results.Run
	for i, relError := range []float64{1e-4, -1e-2, 2e-3, math.NaN()} {
		run := solved("mine", strconv.Itoa(i), 5)
		noisy := run
		noisy.Noise, noisy.RelError = 0.01, relError
		runs = append(runs, run, noisy)
	}
	dir := store(t, results.Manifest{}, append(runs, unsolved("mine", "never noisy"))...)
	w := write(t, report.Options{Paths: []string{dir}})
	w.column("toy-noise-success", "success_1e-2", "50")
	w.column("toy-noise-success", "success_0", "100")
	w.column("toy-noise-errors", "median_error_1e-2", "0.00105")
	if heat := w.read("figures/toy-noise-heat-map.svg"); !strings.Contains(heat, ">50.0<") {
		t.Errorf("the heat map lacks the rate:\n%s", heat)
	}
}

func TestFoldersAreJoinedUnlessTheyDisagree(t *testing.T) {
	otherSuite := solved("bup", "a", 10)
	otherSuite.Suite = "other"
	first := store(t, results.Manifest{}, solved("bup", "a", 40))
	second := store(t, results.Manifest{}, solved("bup", "a", 40), otherSuite)
	faster := store(t, results.Manifest{}, solved("bup", "a", 20))
	w := write(t, report.Options{Paths: []string{first, second, faster}})
	w.column("other-success", "solver", "bup")
	w.column("toy-success", "solver", "bup bup ("+faster+")")
	w.column("toy-ratios", "ratio_1e-7", "0.5")
}

func TestReportOwnsUpToGaps(t *testing.T) {
	failed := unsolved("b", "p")
	failed.Status, failed.Error, failed.RelError = results.Failed, "out of licences", math.NaN()
	dir := store(t, results.Manifest{Runs: 9, StopAt: 1e-3}, solved("a", "p", 5), failed, solved("c", "q", 5))
	w := write(t, report.Options{Paths: []string{dir}})
	w.says("3 of its 9 runs", "out of licences", "in pairs only", "† – (0/1)")
	if strings.Contains(w.text, "τ = 1e-5") {
		t.Errorf("runs that were stopped at 1e-3 are scored at 1e-5:\n%s", w.text)
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	dir := store(t, results.Manifest{}, solved("newuoa", "a", 5))
	const row = "x,toy,a,2,0,0,6,6,6,6,6,0\n"
	for want, options := range map[string]report.Options{
		"nothing to report":      {},
		"not a results folder":   {Paths: []string{t.TempDir()}},
		"no finished runs":       {Paths: []string{store(t, results.Manifest{Runs: 2})}},
		`"pycma"`:                {Paths: []string{dir}, Peers: []string{"pycam"}},
		`"newuoa"`:               {Paths: []string{dir}, Baseline: "neuoa"},
		"pycma has no run":       {Paths: []string{dir}, Baseline: "pycma"},
		"two runs of x":          {Paths: []string{file(t, "twice.csv", tableHeader+row+row)}},
		`unknown solver "nwuoa"`: {Paths: []string{dir}, Solvers: []string{"nwuoa"}},
		`unknown solver "old"`:   {Paths: []string{dir}, Rename: []string{"old=new"}},
		"write OLD=NEW":          {Paths: []string{dir}, Rename: []string{"newuoa"}},
		"is empty":               {Paths: []string{dir}, Rename: []string{"newuoa="}},
		"renamed twice":          {Paths: []string{dir}, Rename: []string{"newuoa=a", "newuoa=b"}},
		"runs in common":         {Paths: []string{dir, file(t, "x.csv", tableHeader+row)}, Rename: []string{"x=newuoa"}},
		"gone.csv":               {Paths: []string{dir}, Peers: []string{"gone.csv"}},
	} {
		if _, err := report.Write(t.Context(), new(strings.Builder), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}
