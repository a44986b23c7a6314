package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/buplab/buplab/internal/results"
)

const small = `
suite: paper
problems: [trid, engval1, quartc]
dims: [2, 3]
seeds: [1, 2]
noise: [0, 0.01]
budget: 15
solvers: [newuoa, cma-es]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// write saves a sweep in a new folder. ACT in it stands for the test binary.
func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.yaml")
	text = strings.ReplaceAll(text, "ACT", strconv.Quote(must(os.Executable()))+", act")
	must(0, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func load(t *testing.T, text string) *Sweep {
	t.Helper()
	return must(Load(t.Context(), write(t, text)))
}

func stored(dir string) (runs []results.Run) {
	for run, err := range must(results.Open(dir)).Runs() {
		runs = append(runs, must(run, err))
	}
	return runs
}

func table(dir string) string { return string(must(os.ReadFile(filepath.Join(dir, "runs.csv")))) }

func TestResultsDoNotDependOnJobsOrShards(t *testing.T) {
	s := load(t, small)
	serial, parallel, sharded := t.TempDir(), t.TempDir(), t.TempDir()
	if p := must(s.Run(t.Context(), Options{Out: serial, Jobs: 1})); p.Done != 48 || p.Failed != 0 {
		t.Fatalf("%+v", p)
	}
	must(s.Run(t.Context(), Options{Out: parallel, Jobs: 5}))
	shards := make(chan Progress)
	for shard := range 4 {
		go func() { shards <- must(s.Run(t.Context(), Options{Out: sharded, Shard: shard + 1, Shards: 4})) }()
	}
	for range 4 {
		if p := <-shards; p.Total != 12 {
			t.Errorf("a shard has %d runs of 48", p.Total)
		}
	}
	if want := table(serial); table(parallel) != want || table(sharded) != want {
		t.Errorf("serial:\n%s\nparallel:\n%s\nsharded:\n%s", want, table(parallel), table(sharded))
	}
}

func TestAnInterruptedSweepRepeatsNothing(t *testing.T) {
	s, unbroken, broken := load(t, small), t.TempDir(), t.TempDir()
	must(s.Run(t.Context(), Options{Out: unbroken}))

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first, err := s.Run(ctx, Options{Out: broken, Jobs: 2, Progress: func(p Progress) {
		if p.Done == 10 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || first.Done != len(stored(broken)) || first.Done > 12 {
		t.Fatalf("after an interrupt: %+v, %v", first, err)
	}
	ran := -1
	must(s.Run(t.Context(), Options{Out: broken, Progress: func(Progress) { ran++ }}))
	if ran != 48-first.Done || table(broken) != table(unbroken) {
		t.Errorf("%d more runs after %d gave\n%s", ran, first.Done, table(broken))
	}
}

func TestAnotherSweepsFolderIsRefused(t *testing.T) {
	out := t.TempDir()
	must(load(t, small).Run(t.Context(), Options{Out: out, Shard: 1, Shards: 48}))
	before := table(out)
	_, err := load(t, small+"stop_at: 1e-3").Run(t.Context(), Options{Out: out})
	if err == nil || !strings.Contains(err.Error(), "differs in stop_at") || table(out) != before {
		t.Errorf("got %v", err)
	}
}

func TestStopAtEndsOnlyNoiseFreeRuns(t *testing.T) {
	out := t.TempDir()
	s := load(t, "{suite: paper, problems: trid, dims: 3, noise: [0, 1e-9], stop_at: 1e-3, solvers: newuoa}")
	must(s.Run(t.Context(), Options{Out: out}))
	clean, noisy := stored(out)[0], stored(out)[1]
	if clean.Status != "target" || clean.Evaluations != clean.Hits[1] || clean.RelError >= 1e-3 {
		t.Errorf("without noise: %+v", clean)
	}
	if noisy.Status == "target" || noisy.Hits != [4]int{} || noisy.RelError > 1e-6 {
		t.Errorf("with noise: %+v", noisy)
	}
}

func TestLoadNamesTheLineOfAFault(t *testing.T) {
	for solver, want := range map[string]string{
		"method: newoa":                      `s.yaml:5: unknown method "newoa"; the nearest is "newuoa"`,
		"method: bup-tr\n    prior: acepted": `s.yaml:6: method bup-tr: unknown prior "acepted"`,
		"method: bup-newuoa\n    options:\n      prior.decai: [1, 2]": `s.yaml:7: method bup-newuoa: prior`,
		"method: nelder-mead\n    restarts: true":                     "s.yaml:6: this method cannot make restarts",
		"method: bup-tr\n    plugin: missing.py":                      "s.yaml:6: plugin ",
		"command: ./missing":                                          "s.yaml:5: cannot run ./missing",
	} {
		_, err := Load(t.Context(), write(t, "suite: paper\ndims: 5\nsolvers:\n  - name: a\n    "+solver))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestShippedSweepsLoad(t *testing.T) {
	t.Setenv("MASTSIF", sifFolder)
	for _, name := range Shipped() {
		if s, err := Load(t.Context(), name); err != nil || s.manifest.Name != name {
			t.Errorf("%s: %v, error %v", name, s, err)
		}
	}
}
