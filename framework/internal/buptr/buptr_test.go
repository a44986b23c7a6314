package buptr_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/internal/buptr"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/internal/run/driver"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/gp"
	"github.com/buplab/buplab/repair"
)

type repairFunc func(*framework.RepairRequest) ([]int, error)

func (f repairFunc) Repair(request *framework.RepairRequest) ([]int, error) { return f(request) }

func newAlgorithm1() *buptr.Method {
	parts := framework.Parts{Prior: accepted.New(), Repair: repair.NewCertified(), Subproblem: subproblem.NewExact()}
	return buptr.New(parts)
}

func driveTR(t *testing.T, method framework.Method, f func([]float64) float64, x0 []float64, settings driver.Settings) driver.Result {
	t.Helper()
	result, err := driver.Drive(t.Context(), method, func(x []float64) (float64, error) { return f(x), nil }, x0, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// valley is a chained Rosenbrock function with gentle walls.
func valley(x []float64) (sum float64) {
	for i, next := range x[1:] {
		sum += 10*squared(next-x[i]*x[i]) + squared(1-x[i])
	}
	return sum
}

func squared(x float64) float64 { return x * x }

func ellipse(x []float64) float64 { return squared(x[0]-1) + 4*squared(x[1]+2) }

func TestAlgorithm1SolvesWithEveryPartAndSetting(t *testing.T) {
	withGP := func(kernel, precision string) *gp.Source {
		prior := gp.New()
		prior.Kernel, prior.Precision = kernel, precision
		return prior
	}
	evaluations := map[int]bool{}
	changes := map[string]func(*buptr.Method){
		"default":           func(*buptr.Method) {},
		"learned":           func(m *buptr.Method) { m.Prior = accepted.NewLearned() },
		"least change":      func(m *buptr.Method) { m.Prior = accepted.NewLeastChange() },
		"gp":                func(m *buptr.Method) { m.Prior = gp.New() },
		"gp, gradient":      func(m *buptr.Method) { m.Prior = withGP("matern", "gradient") },
		"gp, dense":         func(m *buptr.Method) { m.Prior = withGP("matern", "dense") },
		"diagonal clipping": func(m *buptr.Method) { m.Prior, m.Clipping = withGP("matern", "dense"), "diagonal" },
		"soft":              func(m *buptr.Method) { m.Completion, m.Smoothing = "soft", 1e-3 },
		"soft, centre":      func(m *buptr.Method) { m.Completion, m.Smoothing = "soft-center", 1e-3 },
		"on reject":         func(m *buptr.Method) { m.Schedule = "on-reject" },
		"large safeguard":   func(m *buptr.Method) { m.Safeguard = 1e9 },
	}
	for name, change := range changes {
		method := newAlgorithm1()
		change(method)
		result := driveTR(t, method, valley, []float64{-1.2, 1, 0.3}, driver.Settings{})
		if result.F > 1e-10 || result.Status != driver.StatusConverged {
			t.Errorf("%s: %s at f = %g", name, result.Status, result.F)
		}
		evaluations[result.Evaluations] = true
	}
	if len(evaluations) < len(changes)-3 {
		t.Errorf("%d settings gave only %d different runs", len(changes), len(evaluations))
	}
}

func TestAlgorithm1OnAwkwardInputs(t *testing.T) {
	box := func(lower, upper []float64) driver.Settings { return driver.Settings{Lower: lower, Upper: upper} }
	for _, c := range []struct {
		name     string
		f        func(x []float64) float64
		x0       []float64
		settings driver.Settings
		atMost   float64
	}{
		{"one variable", func(x []float64) float64 { return squared(x[0] - 3) }, []float64{0}, driver.Settings{}, 1e-8},
		{"constant", func([]float64) float64 { return 2 }, []float64{0, 0}, driver.Settings{}, 2},
		{"idle variables", func(x []float64) float64 { return squared(x[0] - 0.3) }, []float64{0, 0, 0}, driver.Settings{}, 1e-8},
		{"tiny final radius", func(x []float64) float64 { return 5 + math.Pow(x[0], 4) + math.Pow(x[1], 4) },
			[]float64{0, 0}, driver.Settings{FinalRadius: new(1e-300)}, 5},
		{"one radius", ellipse, []float64{0, 0}, driver.Settings{Radius: new(1.0), FinalRadius: new(1.0)}, 1e-4},
		{"small units", func(x []float64) float64 { return 0x1p-60 * valley(x) }, []float64{-1.2, 1}, driver.Settings{}, 0x1p-60 * 1e-8},
		{"large units", func(x []float64) float64 { return 0x1p60 * valley(x) }, []float64{-1.2, 1}, driver.Settings{}, 0x1p60 * 1e-8},
		{"large offset", func(x []float64) float64 { return 1e12 + ellipse(x) },
			[]float64{0, 0}, driver.Settings{FinalRadius: new(1e-16)}, 1e12 + 0.01},
		{"absurd cliff", cliff(1e200), []float64{0.9, 0}, driver.Settings{}, 1e-8},
		{"plausible cliff", cliff(1e15), []float64{0.9, 0}, driver.Settings{}, 1e-8},
		{"undefined half", func(x []float64) float64 { return x[0] - math.Log(x[0]) + squared(x[1]-1) },
			[]float64{0.2, 0}, driver.Settings{Radius: new(1.0)}, 1 + 1e-8},
		{"start on the edge of failure", func(x []float64) float64 { return x[0] - 2*math.Sqrt(x[0]) + x[1]*x[1] },
			[]float64{0, 1}, driver.Settings{}, -1 + 1e-8},
		{"start on a bound", func(x []float64) float64 { return squared(x[0] - 2) }, []float64{5}, box([]float64{0}, []float64{5}), 1e-8},
		{"active bound", func(x []float64) float64 { return x[0] + squared(x[1]-1) },
			[]float64{0.3, 0}, box([]float64{0.1, -9}, []float64{0.7, 9}), 0.1 + 1e-8},
	} {
		for name, prior := range map[string]framework.PriorSource{"accepted": accepted.New(), "gp": gp.New()} {
			method := newAlgorithm1()
			method.Prior = prior
			result := driveTR(t, method, c.f, c.x0, c.settings)
			if !(result.F <= c.atMost) || result.Status != driver.StatusConverged || len(result.Warnings) > 0 {
				t.Errorf("%s, %s: %s at f = %g after %d; %v", c.name, name, result.Status, result.F, result.Evaluations, result.Warnings)
			}
		}
	}
}

func cliff(height float64) func([]float64) float64 {
	return func(x []float64) float64 {
		if x[0] > 1.5 {
			return height
		}
		return ellipse(x)
	}
}

func TestAlgorithm1UnderNoiseReturnsAnEstimate(t *testing.T) {
	const sigma = 0.01
	for _, units := range []float64{1e-6, 1, 1e6} {
		random := rand.New(rand.NewPCG(1, 2))
		noisy := func(x []float64) float64 { return units * (ellipse(x) + sigma*random.NormFloat64()) }
		result := driveTR(t, newAlgorithm1(), noisy, []float64{0, 0}, driver.Settings{Noise: units * sigma})
		if truth := ellipse(result.X); truth > 3*sigma || result.F <= result.LowestF {
			t.Errorf("units %g: the true value is %g, the estimate %g and the lowest draw %g", units, truth, result.F, result.LowestF)
		}
	}
}

func TestAlgorithm1UsesWhatIsKnown(t *testing.T) {
	tilted := func(x []float64) float64 { return x[0]*x[0] + 1.8*x[0]*x[1] + x[1]*x[1] }
	x0, settings := []float64{0.3, 0.2}, driver.Settings{Radius: new(1.0), Target: new(1e-20)}
	settings.Hessian = [][]float64{{2, 1.8}, {1.8, 2}}
	if result := driveTR(t, newAlgorithm1(), tilted, x0, settings); result.Evaluations != 6 {
		t.Errorf("with the Hessian known, the design and one step should do, not %d evaluations", result.Evaluations)
	}
	settings.WarmPoints = [][]float64{x0, {0.9, 0.1}, {0.2, 0.8}, {-0.6, -0.2}, {0.1, -0.7}}
	for _, x := range settings.WarmPoints {
		settings.WarmValues = append(settings.WarmValues, tilted(x))
	}
	if result := driveTR(t, newAlgorithm1(), tilted, x0, settings); result.ByKind[framework.KindDesign] > 0 {
		t.Errorf("a warm start should spare the design, but the run paid for %v", result.ByKind)
	}
}

func TestAlgorithm1RunsAlikeWithAnyNumberOfWorkers(t *testing.T) {
	alone := driveTR(t, newAlgorithm1(), valley, []float64{-1.2, 1}, driver.Settings{})
	shared := driveTR(t, newAlgorithm1(), valley, []float64{-1.2, 1}, driver.Settings{Workers: new(4)})
	if !slices.Equal(alone.X, shared.X) || alone.Evaluations != shared.Evaluations || len(shared.Warnings) > 0 {
		t.Errorf("one worker: %+v\nfour: %+v", alone, shared)
	}
}

func TestAlgorithm1ShrinksBeforeItStepsOnACriticalModel(t *testing.T) {
	// The slope at the start is 1e-3, so the radius must fall below 1e-3/κ_Δ = 0.1.
	var first driver.Event
	driveTR(t, newAlgorithm1(), ellipse, []float64{1.0005, -2}, driver.Settings{Radius: new(1.0), Observer: func(e driver.Event) bool {
		first = e
		return e.Kind == framework.KindTrial
	}})
	if first.Kind != framework.KindTrial || first.Radius != 1.0/16 {
		t.Errorf("the first step is %+v", first)
	}
}

func TestAlgorithm1StopsWhenItStagnates(t *testing.T) {
	method := newAlgorithm1()
	method.StagnationWindow = 3
	result := driveTR(t, method, func([]float64) float64 { return 2 }, []float64{0, 0}, driver.Settings{})
	if want := map[framework.Kind]int{framework.KindDesign: 5, framework.KindCriticality: 8}; !maps.Equal(result.ByKind, want) {
		t.Errorf("three models should cost %v, not %v", want, result.ByKind)
	}
}

func TestAlgorithm1ConvergesAtThePointThatItReturns(t *testing.T) {
	// The first set touches a narrow, deep well that the steps then leave behind.
	f := func(x []float64) float64 {
		return min(squared(x[0])+squared(x[1]-0.1), 1e6*(squared(x[0]-1.0005)+squared(x[1]))-1)
	}
	if result := driveTR(t, newAlgorithm1(), f, []float64{0, 0}, driver.Settings{Radius: new(1.0)}); result.F > -1+1e-8 {
		t.Errorf("%s at %v, where f = %g", result.Status, result.X, result.F)
	}
}

func TestAlgorithm1NamesTheFaultOfARepairStrategy(t *testing.T) {
	for want, strategy := range map[string]repairFunc{
		"begin with the centre": func(r *framework.RepairRequest) ([]int, error) { r.Set[0]++; return r.Set, nil },
		"holds index -1":        func(r *framework.RepairRequest) ([]int, error) { return append(r.Set, framework.Unusable), nil },
		"twice":                 func(r *framework.RepairRequest) ([]int, error) { return append(r.Set, r.Set[0]), nil },
		"not a finite point": func(r *framework.RepairRequest) ([]int, error) {
			_, err := r.Evaluate([]float64{1})
			return r.Set, err
		},
	} {
		method := newAlgorithm1()
		method.Repair = strategy
		f := func(x []float64) (float64, error) { return valley(x), nil }
		result, err := driver.Drive(t.Context(), method, f, []float64{-1.2, 1}, driver.Settings{})
		if err == nil || !strings.Contains(err.Error(), want) || math.IsNaN(result.F) {
			t.Errorf("want an error with %q and the best point, got %v and f = %v", want, err, result.F)
		}
	}
}
