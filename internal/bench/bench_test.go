package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/kernels"
)

func TestRunTimesEveryImplementationAndReadsBack(t *testing.T) {
	plan, err := NewPlan(Settings{Sizes: []int{1, 6}, Rounds: 1})
	if err != nil {
		t.Fatal(err)
	}
	f, err := plan.Run(t.Context(), func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	names, sets := len(KernelNames()), len(kernels.Available())
	const withoutGonum = 2
	if len(f.Checks) != names*sets || len(f.Results) != 2*(names*(sets+1)-withoutGonum) {
		t.Errorf("%d checks and %d results for %d kernels and %d sets", len(f.Checks), len(f.Results), names, sets)
	}
	var stored bytes.Buffer
	if err := f.WriteJSON(&stored); err != nil {
		t.Fatal(err)
	}
	if back, err := parse(stored.Bytes()); err != nil || !reflect.DeepEqual(back, f) {
		t.Errorf("the file did not read back: %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plan.Run(ctx, func(string) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestSolverIsTimedOverAFullWindowUnlessTheRunIsNarrowed(t *testing.T) {
	solver := func(_ context.Context, _ string, n, budget int) (int, error) {
		if budget != 60*(n+1) {
			t.Errorf("a budget of %d at n = %d", budget, n)
		}
		return budget, nil
	}
	if narrowed, err := NewPlan(Settings{Kernels: []string{"dot"}, Rounds: 1, Solver: solver}); err != nil || narrowed.solver != nil {
		t.Errorf("a narrowed run would time the solver, or gave %v", err)
	}
	plan, err := NewPlan(Settings{Rounds: 1, Solver: solver})
	if err != nil {
		t.Fatal(err)
	}
	if results, err := plan.timeSolver(t.Context()); err != nil || len(results) != 6 {
		t.Errorf("got %v and the error %v", results, err)
	}
}

func TestSummaryComesFirstAndWarnsOfUnsteadyRows(t *testing.T) {
	row := func(set string, nanoseconds, spread float64) Result {
		return Result{
			Kernel: "Dot", Implementation: set, Size: 9, Shape: "9", Spread: spread,
			Nanoseconds: nanoseconds, GFLOPS: 18 / nanoseconds, Samples: slices.Repeat([]float64{nanoseconds}, 5),
		}
	}
	f := File{
		Kernels: "neon", Results: []Result{row("neon", 2, 0.01), row("go", 1, 0.3), row("gonum", 6, 0.1)},
		Solver: []SolverResult{{"bup", 10, 2e4}, {"bup", 20, 5e4}, {"bup-fast", 10, 4e3}},
	}
	var text strings.Builder
	if err := f.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	summary, table, _ := strings.Cut(text.String(), "\n\n")
	const want = `fastest     Dot at 9, 9.0 GFLOP/s
vs gonum    3.0x at the median, from 3.0x to 3.0x
bup         an evaluation costs 20.0 µs at n = 10, 50.0 µs at n = 20
bup-fast    an evaluation costs 4.00 µs at n = 10
warning     1 of 3 rows are marked unsteady`
	if !strings.Contains(summary, want) || strings.Count(table, "unsteady") != 1 || !strings.Contains(table, "6.0x  unsteady") {
		t.Errorf("got\n%s", &text)
	}
}

func TestGonumRotationsDoTheSameWork(t *testing.T) {
	set, err := kernels.New("go")
	if err != nil {
		t.Fatal(err)
	}
	ours, theirs := Definite(9), Definite(9)
	x := func() []float64 { return Uniform(1, 9, -1, 1).Data }
	set.Update(ours, x())
	if updateWithGonum(theirs, x()); !floats.EqualApprox(ours.Data, theirs.Data, 1e-13) {
		t.Error("the updates differ")
	}
	if downdateWithGonum(theirs, x()); !floats.EqualApprox(Definite(9).Data, theirs.Data, 1e-13) {
		t.Error("the downdate does not undo the update")
	}
}

func TestBadSettingsNameTheirFlag(t *testing.T) {
	for flag, settings := range map[string]Settings{
		"--rounds": {},
		"--sizes":  {Rounds: 1, Sizes: []int{5, MaxSize + 1}},
		"--only":   {Rounds: 1, Kernels: []string{"schur", "dsyrk"}},
	} {
		if _, err := NewPlan(settings); err == nil || !strings.HasPrefix(err.Error(), flag) {
			t.Errorf("bad %s gave %v", flag, err)
		}
	}
}

func TestVersion1OpensAndPrints(t *testing.T) {
	f, err := Read("testdata/v1.json")
	if err != nil {
		t.Fatal(err)
	}
	var text, benchstat strings.Builder
	if err := errors.Join(f.WriteText(&text), f.WriteBenchstat(&benchstat)); err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`(?m)^Schur +101x1326 +avx2 +\d+ µs +\d+% +[\d.]+ +\d+% +[\d.]+x( +unsteady)?$`).MatchString(text.String()) {
		t.Errorf("no row for the Schur build in\n%s", &text)
	}
	line := regexp.MustCompile(`(?m)^BenchmarkCholesky/shape=41x41/set=go\t1\t[\d.]+ ns/op\t[\d.]+ GFLOP/s$`)
	if len(line.FindAllString(benchstat.String(), -1)) != 3 {
		t.Errorf("want a line for each of three samples in\n%s", &benchstat)
	}
}

func TestBadFilesSayWhy(t *testing.T) {
	good, err := os.ReadFile("testdata/v1.json")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		string(good[:len(good)/2]):                               "not the output",
		`{"x": [1, 2], "f": 0}`:                                  "not the output",
		`{"format":"buplab-bench", "version":1}`:                 "no timings",
		`{"format":"buplab-bench", "version":2, "results":7}`:    "newer buplab",
		`{"format":"buplab-bench", "version":1, "results":[{}]}`: "result 1",
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gave %v, want %q", text, err, want)
		}
	}
}

// FuzzParse asks that any text be refused, or give timings that can be plotted and that survive being written.
func FuzzParse(f *testing.F) {
	f.Add(`{"format":"buplab-bench","version":1,"cpu":"Zen","kernels":"go","peak_gflops":50,"checks":[{"kernel":"Dot","error_share":0.1}],
		"results":[{"kernel":"Dot","implementation":"go","size":8,"nanoseconds":4,"samples":[4],"gflops":4}],
		"solver":[{"method":"bup","variables":10,"nanoseconds":9}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse([]byte(text))
		if err != nil {
			return
		}
		for _, r := range file.Results {
			if r.Size < 1 || !(r.GFLOPS > 0) || r.Kernel == "" {
				t.Fatalf("accepted %+v", r)
			}
		}
		var written strings.Builder
		if err := file.WriteJSON(&written); err != nil {
			t.Fatal(err)
		}
		if again, err := parse([]byte(written.String())); err != nil || fmt.Sprint(again) != fmt.Sprint(file) {
			t.Fatalf("%+v was read back as %+v, %v", file, again, err)
		}
	})
}

func TestDuration(t *testing.T) {
	for nanoseconds, want := range map[float64]string{5: "5.00 ns", 999.4: "999 ns", 999.6: "1.00 µs", 2.5e7: "25.0 ms"} {
		if got := Duration(nanoseconds); got != want {
			t.Errorf("Duration(%v) = %q, want %q", nanoseconds, got, want)
		}
	}
}
