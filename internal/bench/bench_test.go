package bench

import (
	"bytes"
	"context"
	"errors"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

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
	if len(f.Checks) != names*sets || len(f.Results) != names*2*(sets+1) {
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
	if !regexp.MustCompile(`(?m)^Schur +101x1326 +avx2 +\d+ µs +\d+% +[\d.]+ +\d+% +[\d.]+x$`).MatchString(text.String()) {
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

func TestDuration(t *testing.T) {
	for nanoseconds, want := range map[float64]string{5: "5.00 ns", 999.4: "999 ns", 999.6: "1.00 µs", 2.5e7: "25.0 ms"} {
		if got := Duration(nanoseconds); got != want {
			t.Errorf("Duration(%v) = %q, want %q", nanoseconds, got, want)
		}
	}
}
