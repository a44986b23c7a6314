package plugins_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/plugins"
)

// trace returns every point that a run evaluates, with scales and with a kernel
// set that the plugin would not choose by itself.
func trace(t *testing.T, method string, source framework.PriorSource) (points []float64) {
	t.Helper()
	f := func(x []float64) (float64, error) {
		points = append(points, x...)
		return rosenbrock(x)
	}
	_, err := buplab.Minimize(t.Context(), f, []float64{-1.2, 1, -1.2, 1}, buplab.WithMethod(method),
		buplab.WithPriorSource(source), buplab.WithBudget(80), buplab.WithScale([]float64{1, 2, 1, 0.5}), buplab.WithKernels("go"))
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestBuiltInPriorGivesTheSameRunAsAPlugin(t *testing.T) {
	for _, method := range []string{"bup", "bup-fast", "bup-tr", "bup-newuoa"} {
		t.Run(method+" with learned", func(t *testing.T) {
			t.Setenv(roleKey, "learned")
			if !slices.Equal(trace(t, method, start(t, plugins.Config{})), trace(t, method, accepted.NewLearned())) {
				t.Error("the runs differ")
			}
		})
		t.Run(method+" with accepted and options", func(t *testing.T) {
			t.Setenv(roleKey, "accepted")
			local := accepted.New()
			local.WBase, local.PriorMode = 30, "wls"
			served := trace(t, method, start(t, plugins.Config{}, "w_base", "30", "prior_mode", "wls"))
			if !slices.Equal(served, trace(t, method, local)) {
				t.Error("the runs differ")
			}
			if slices.Equal(served, trace(t, method, accepted.New())) {
				t.Error("the options changed nothing")
			}
		})
	}
}

func TestWholeRequestAndEveryFormCrossTheWire(t *testing.T) {
	for form, n := range map[string]int{"diagonal": 1, "metric": 3, "dense": 4, "sum": 7} {
		t.Run(form, func(t *testing.T) {
			t.Parallel() // with histories of their own, which would show if plugins shared one
			compareWithScripted(t, start(t, plugins.Config{Suite: "paper", Problem: "trid"}, "form", form, "act", "digest"), form, n, 0)
		})
	}
}

// compareWithScripted checks a plugin's answers to a few requests against those
// of a scripted prior in this process.
func compareWithScripted(t *testing.T, plugin *plugins.Plugin, form string, n int, tolerance float64) {
	local, request := &scripted{Form: form, Act: "digest"}, newRequest(n)
	_ = local.SetProblem("paper", "trid")
	request.Noise, request.Seed = 0.25, 1<<63+123
	request.Space.Start = slices.Repeat([]float64{5}, n+1)
	for i := range n {
		request.Space.Free, request.Space.Scale = append(request.Space.Free, i+1), append(request.Space.Scale, 4)
	}
	request.Space.Log = append([]bool{true}, make([]bool, n-1)...)
	request.Space.Ties = []framework.Tie{{Variable: 0, Weights: slices.Repeat([]float64{0.5}, n)}}
	arrays := func(p framework.Prior) [][]float64 {
		return [][]float64{p.Mean, p.Precision.Diagonal, p.Precision.Metric, p.Precision.Dense}
	}
	near := func(a, b []float64) bool { return floats.EqualApprox(a, b, tolerance) }
	model := request.Accepted
	for call, added := range []int{0, 2 * n, 0, 1} {
		if call == 3 { // the method halves a variable's unit
			request.Space.Scale[0] /= 2
			old := request.History
			request.History = framework.NewHistory(n)
			for i := range old.Len() {
				x := slices.Clone(old.Point(i))
				x[0] *= 2
				request.History.Append(x, old.Value(i))
			}
		}
		grow(request.History, n, added)
		request.Box = framework.Box{}
		if call%2 == 0 {
			request.Box = framework.Box{Lower: slices.Repeat([]float64{-9}, n), Upper: slices.Repeat([]float64{8}, n)}
			request.Box.Upper[0] = math.Inf(1)
		}
		request.Accepted = []*framework.Model{nil, model}[call%2]
		want, _ := local.Prior(request)
		if got, err := plugin.Prior(request); err != nil || !slices.EqualFunc(arrays(got), arrays(want), near) {
			t.Fatalf("call %d has a different answer; the error is %v", call, err)
		}
	}
}

func TestHalfAPriorCrossesTheWire(t *testing.T) { checkHalves(t, plugins.Config{}) }

func checkHalves(t *testing.T, config plugins.Config) {
	for act, hasMean := range map[string]bool{"only mean": true, "only precision": false} {
		prior, err := start(t, config, "act", act).Prior(newRequest(2))
		if err != nil || len(prior.Mean) > 0 != hasMean || prior.Precision.Empty() != hasMean {
			t.Errorf("%s: got %+v and the error %v", act, prior, err)
		}
	}
}

func TestClaimOfTrustCrossesTheWire(t *testing.T) { checkTrust(t, plugins.Config{}) }

func checkTrust(t *testing.T, config plugins.Config) {
	for act, want := range map[string]bool{"trusted": true, "digest": false} {
		if prior, err := start(t, config, "act", act).Prior(newRequest(2)); err != nil || prior.Trusted != want {
			t.Errorf("%s: got %+v and the error %v", act, prior, err)
		}
	}
}

func TestOnlyAPluginThatSaysSoTakesLogarithms(t *testing.T) {
	for role, refused := range map[string]bool{"constant": true, "talks": false} {
		t.Setenv(roleKey, role)
		err := buplab.Check([]float64{1, 1}, buplab.WithLog(0), buplab.WithPriorSource(start(t, plugins.Config{})))
		if err != nil != refused {
			t.Errorf("%s: the error is %v", role, err)
		}
	}
}

func TestPluginRunsInTheGivenFolder(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "data.txt"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Dir(self()))
	if _, err := start(t, plugins.Config{Path: filepath.Base(self()), Dir: dir}, "act", "read").Prior(newRequest(2)); err != nil {
		t.Error(err)
	}
}

func TestAnyTemporaryFolderServes(t *testing.T) { checkTemporaryFolders(t, plugins.Config{}) }

func checkTemporaryFolders(t *testing.T, config plugins.Config) {
	parent, err := os.MkdirTemp("", "") // short, so that its length does not rule it out
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(parent) })
	for _, name := range []string{"a%20b", "a|b", "a b", "a?b", "a#b", "é:;&"} {
		t.Setenv("TMPDIR", filepath.Join(parent, name))
		if err := os.Mkdir(os.Getenv("TMPDIR"), 0o700); err != nil {
			t.Fatal(err)
		}
		if _, err := start(t, config).Prior(newRequest(2)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFiveHundredVariables(t *testing.T) {
	request := newRequest(500)
	grow(request.History, 500, 1000) // past gRPC's default limit of 4 MiB
	want, _ := (&scripted{Form: "diagonal"}).Prior(request)
	if got, err := start(t, plugins.Config{}).Prior(request); err != nil || !slices.Equal(got.Mean, want.Mean) {
		t.Errorf("the mean differs; the error is %v", err)
	}
}

func TestPluginServesOneRun(t *testing.T) {
	plugin, request := start(t, plugins.Config{}), newRequest(2)
	if _, err := plugin.Prior(request); err != nil {
		t.Fatal(err)
	}
	other := newRequest(2)
	other.History = framework.NewHistory(2)
	other.History.Append(other.Center, 42)
	_, err := plugin.Prior(other)
	wantMessage(t, err, "one run only")
	plugin.Close()
	_, err = plugin.Prior(request)
	wantMessage(t, err, "one run only")
}

func TestOptionsAreListedWithTheirValues(t *testing.T) {
	got := start(t, plugins.Config{}, "form", "dense").Options()
	if len(got) != 3 || got[0].Key != "form" || got[0].Value != "dense" || !strings.Contains(got[0].Help, "form of precision") {
		t.Errorf("got %v", got)
	}
}

func TestBadUsageIsAnErrorEvenWithAFallback(t *testing.T) {
	source := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(source, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for want, config := range map[string]plugins.Config{
		"no such file":          {Path: "missing"},
		"not a file":            {Path: t.TempDir()},
		"go build":              {Path: source},
		"not the pinned":        {Path: self(), SHA256: strings.Repeat("0", 64)},
		"64 hexadecimal digits": {Path: self(), SHA256: "abc"},
		"must be positive":      {Path: self(), Timeout: -1},
		`nearest is "form"`:     {Path: self(), Options: map[string]string{"from": "dense"}},
		"must lie in":           {Path: self(), Options: map[string]string{"after": "-1"}},
	} {
		config.Fallback = accepted.New()
		_, err := plugins.Start(t.Context(), config)
		wantMessage(t, err, config.Path, want)
	}
}

func TestRightChecksumStarts(t *testing.T) {
	binary, err := os.ReadFile(self())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := start(t, plugins.Config{SHA256: fmt.Sprintf("%X", sha256.Sum256(binary))}).Prior(newRequest(1)); err != nil {
		t.Error(err)
	}
}

func wantMessage(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// BenchmarkCall times a whole call with one new point, the largest form of
// precision that scales, and a prior that costs next to nothing.
func BenchmarkCall(b *testing.B) {
	for _, size := range []struct{ n, history int }{{50, 100}, {50, 100_000}, {500, 1000}} {
		b.Run(fmt.Sprintf("n=%d/history=%d", size.n, size.history), func(b *testing.B) {
			b.Setenv(roleKey, "constant")
			plugin, request := start(b, plugins.Config{}), newRequest(size.n)
			grow(request.History, size.n, size.history)
			call := func() {
				grow(request.History, size.n, 1)
				if _, err := plugin.Prior(request); err != nil {
					b.Fatal(err)
				}
			}
			call()
			var times []time.Duration
			for b.Loop() {
				began := time.Now()
				call()
				times = append(times, time.Since(began))
			}
			// On a busy machine the mean is mostly time spent waiting for a core.
			slices.Sort(times)
			b.ReportMetric(float64(times[len(times)/2]), "median-ns/op")
		})
	}
}
