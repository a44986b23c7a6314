package results

import (
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func collect(t *testing.T, runs iter.Seq2[Run, error]) []Run {
	t.Helper()
	var all []Run
	for run, err := range runs {
		check(t, err)
		all = append(all, run)
	}
	return all
}

func manifest(runs int, settings string) Manifest {
	return Manifest{Runs: runs, Settings: []byte(settings)}
}

// store writes runs to a new log, and returns its path.
func store(t *testing.T, f *Folder, runs ...Run) string {
	t.Helper()
	log := must(f.NewLog(Environment{Buplab: "test"}))
	for _, run := range runs {
		run.N = max(run.N, 1)
		check(t, log.Append(run))
	}
	check(t, log.Close())
	return log.file.Name()
}

func TestShardsAreReadInOrderAndOnce(t *testing.T) {
	const logs = 140 // more than stay open
	dir := t.TempDir()
	f := must(Create(dir, manifest(logs, "{}")))
	store(t, f, Run{Index: 0, Status: Failed}, Run{Index: 1})
	for i := logs - 1; i >= 0; i-- {
		store(t, f, Run{Index: i})
	}
	store(t, f, Run{Index: 1, Status: Failed})

	runs := collect(t, must(Open(dir)).Runs())
	for i, run := range runs {
		if run.Index != i || run.Status == Failed {
			t.Errorf("run %d is %+v", i, run)
		}
	}
	if len(runs) != logs {
		t.Errorf("read %d runs, want %d", len(runs), logs)
	}
}

// A full disk or a kill can cut a log anywhere.
func TestACutLogKeepsItsWholeLines(t *testing.T) {
	dir := t.TempDir()
	path := store(t, must(Create(dir, manifest(2, "{}"))), Run{Index: 0}, Run{Index: 1})
	data := must(os.ReadFile(path))
	for size := range len(data) + 1 {
		check(t, os.WriteFile(path, data[:size], 0o600))
		want := max(0, strings.Count(string(data[:size]), "\n")-1)
		if got := len(collect(t, must(Open(dir)).Runs())); got != want {
			t.Fatalf("cut to %d bytes: %d runs, want %d", size, got, want)
		}
	}
}

func TestOtherWorkIsNeverMixedIn(t *testing.T) {
	first, second, foreign, newer := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	stray := store(t, must(Create(first, manifest(1, `{"budget":1,"dims":[5],"solvers":[{"a":1}]}`))), Run{})
	mine := manifest(1, `{"budget":2,"dims":[5],"solvers":[{"a":2}]}`)
	own := store(t, must(Create(second, mine)))
	check(t, os.Rename(stray, own))
	check(t, os.WriteFile(filepath.Join(foreign, tableName), []byte("precious"), 0o600))
	check(t, os.WriteFile(filepath.Join(newer, manifestName), []byte(`{"format":"buplab-sweep","version":3,"runs":"many"}`), 0o600))

	for dir, want := range map[string]string{
		first:   "a different sweep (it differs in budget, solvers.a)",
		second:  "is not from the sweep",
		foreign: "has runs.csv but no sweep.json",
		newer:   "has format version 3",
	} {
		if _, err := Create(dir, mine); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTableReadsBack(t *testing.T) {
	dir := t.TempDir()
	f := must(Create(dir, manifest(2, "{}")))
	want := []Run{
		{Solver: `=cmd|"a,b"`, Suite: "own", Problem: "p", N: 2, Seed: math.MaxUint64, Evaluations: 9,
			Hits: [4]int{3, 9}, RelError: -1.25e-9, Status: "target"},
		{Index: 1, Solver: "b", Suite: "own", Problem: "p", N: 2, Noise: 0.01, RelError: math.NaN(), Status: Failed, Error: "@ fault"},
	}
	store(t, f, want...)
	check(t, f.WriteTable())

	path := filepath.Join(dir, tableName)
	if got := collect(t, ReadTable(path)); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	if text := string(must(os.ReadFile(path))); !strings.Contains(text, `"'=cmd`) || !strings.Contains(text, ",'@ fault") {
		t.Errorf("a spreadsheet would find a formula in\n%s", text)
	}
}

// BenchmarkStore stores, indexes and tabulates runs that have the longest curves.
func BenchmarkStore(b *testing.B) {
	run := Run{Solver: "bup", Suite: "paper", Problem: "rosenbrock", N: 10, Status: "converged"}
	for i := range 161 {
		run.Curve = append(run.Curve, Step{float64(1 + 30*i), 1.234e-10})
	}
	for _, runs := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(runs), func(b *testing.B) {
			for b.Loop() {
				f := must(Create(b.TempDir(), manifest(runs, "{}")))
				log := must(f.NewLog(Environment{}))
				for run.Index = range runs {
					must(0, log.Append(run))
				}
				must(0, log.Close())
				must(0, f.WriteTable())
			}
		})
	}
}
