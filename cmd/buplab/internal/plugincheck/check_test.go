package plugincheck

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/plugins"
)

// TestMain lets the test binary be the plugin.
func TestMain(m *testing.M) {
	if os.Getenv("BUPLAB_PLUGIN") != "" {
		plugins.Serve(new(flawed))
		return
	}
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
	os.Exit(m.Run())
}

// flawed carries the accepted model forward, with one mistake.
type flawed struct {
	Flaw string `option:"flaw"`

	first *framework.Model
}

func (f *flawed) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	mean, precision := make([]float64, framework.CoefficientCount(n)), make([]float64, framework.CoefficientCount(n))
	floats.AddConst(1, precision)
	if request.Accepted != nil || f.Flaw == "needs a model" {
		request.Accepted.Coefficients(mean, request.Center, request.Radius)
	}
	switch f.Flaw {
	case "short":
		precision = precision[1:]
	case "negative":
		precision[n+1] = -1
	case "needs a cross term":
		precision[1+2*n] = 2
	case "divides by curvature":
		if request.Accepted != nil {
			precision[n+1] = mean[n+1] * mean[n+1] / floats.Dot(mean[n+1:], mean[n+1:])
		}
	case "random":
		precision[0] = float64(os.Getpid())
	case "no slope":
		clear(mean[1:])
		mean[0] = request.Value
	case "ignores the units":
		mean[1] += 100 * request.Radius * request.Center[0]
	case "keeps a model":
		if f.first == nil && request.Accepted != nil {
			f.first = framework.NewModel(n)
			f.first.CopyFrom(request.Accepted)
		}
		if f.first != nil {
			f.first.Coefficients(mean, request.Center, request.Radius)
		}
	case "fails in new units":
		if len(request.Space.Scale) > 1 && request.Space.Scale[0] != request.Space.Scale[1] {
			precision = precision[1:]
		}
	case "trusts its own Hessian":
		for i := range n {
			mean[1+n+i] = 7 * request.Radius * request.Radius
		}
	case "only a mean", "trusts half":
		precision = nil
	case "only a precision":
		mean = nil
	case "zero":
		clear(mean)
	}
	return framework.Prior{Mean: mean, Precision: framework.Precision{Diagonal: precision}, Trusted: strings.HasPrefix(f.Flaw, "trusts")}, nil
}

func check(t *testing.T, flaw string) Report {
	t.Helper()
	path, _ := os.Executable()
	report, err := Run(t.Context(), plugins.Config{Path: path, Options: map[string]string{"flaw": flaw}}, []int{1, 3})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestEachFlawIsNamed(t *testing.T) {
	for flaw, want := range map[string]string{
		"short":                "n = 3: q = (n+1)(n+2)/2",
		"negative":             "n = 3: not positive definite",
		"needs a model":        "n = 3: no accepted model yet",
		"needs a cross term":   "n = 1: no cross terms",
		"divides by curvature": "flat function: is NaN",
		"fails in new units":   "scales: in call 5",
		"trusts half":          "n = 3: drop the claim",
		"random":               "determinism: call 1",
	} {
		t.Run(flaw, func(t *testing.T) {
			name, detail, _ := strings.Cut(want, ": ")
			report := check(t, flaw)
			for _, f := range report.Findings {
				if f.Verdict == Failure && f.Name == name && strings.Contains(f.Detail, detail) {
					return
				}
			}
			t.Errorf("no failure %q among %v", want, report.Findings)
		})
	}
}

// The orders follow from (70): what a mean leaves out is its error.
func TestOrderOfAccuracy(t *testing.T) {
	for flaw, want := range map[string]float64{"": 2, "only a mean": 2, "only a precision": 2, "no slope": 1, "zero": 0} {
		report := check(t, flaw)
		if report.Failed() || len(report.Accuracy) == 0 {
			t.Fatalf("flaw %q: %v", flaw, report.Findings)
		}
		for _, measured := range report.Accuracy {
			if !(math.Abs(measured.Order-want) < 0.05) {
				t.Errorf("flaw %q on %s: order %v, want %v", flaw, measured.Function, measured.Order, want)
			}
		}
		if last := report.Findings[len(report.Findings)-1]; (last.Verdict == Pass) != (want == 2) {
			t.Errorf("flaw %q: %v", flaw, last)
		}
	}
}

func TestChangeOfUnitsShowsAPriorThatDoesNotFollow(t *testing.T) {
	for flaw, want := range map[string]Verdict{"": Pass, "only a precision": Pass, "ignores the units": Warning, "keeps a model": Warning} {
		findings := check(t, flaw).Findings
		if !slices.ContainsFunc(findings, func(f Finding) bool { return f.Name == "scales" && f.Verdict == want }) {
			t.Errorf("flaw %q: no %s for the scales among %v", flaw, want, findings)
		}
	}
}

func TestClaimOfTrustIsReportedAndQuestioned(t *testing.T) {
	for flaw, want := range map[string]Verdict{"": "", "trusts its own Hessian": Pass, "trusts the accepted model": Warning} {
		var got Verdict
		for _, f := range check(t, flaw).Findings {
			if f.Name == "trust" {
				got = f.Verdict
			}
		}
		if got != want {
			t.Errorf("flaw %q: the verdict is %q, not %q", flaw, got, want)
		}
	}
}

func TestKnownGradients(t *testing.T) {
	for _, f := range knownFunctions() {
		for _, x := range [][]float64{{0.4}, {0.3, -0.7, 1.1}} {
			value := func(x []float64) float64 { v, _ := f.evaluate(x); return v }
			want := fd.Gradient(nil, value, x, &fd.Settings{Formula: fd.Central})
			if _, got := f.evaluate(x); !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("%s: got %v, want %v", f.name, got, want)
			}
		}
	}
}
