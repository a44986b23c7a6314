package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

// These tests cover the methods that the paper compares: the Powell-type loops
// and gonum's baselines.

func comparedMethods() []string { return []string{"newuoa", "bup-newuoa", "nelder-mead", "cma-es"} }

func ellipse(x []float64) float64 { return (x[0]-1)*(x[0]-1) + 4*(x[1]+2)*(x[1]+2) }

func chainedValley(x []float64) (sum float64) {
	for i, next := range x[1:] {
		sum += 100*(next-x[i]*x[i])*(next-x[i]*x[i]) + (1-x[i])*(1-x[i])
	}
	return sum
}

// visit runs a method, and returns each point that it asked for as text.
func visit(t *testing.T, method string, f func([]float64) float64, x0 []float64, options ...buplab.Option) (buplab.Result, []string) {
	t.Helper()
	var points []string
	record := buplab.WithObserver(func(event buplab.Event) bool {
		points = append(points, fmt.Sprint(event.X))
		return false
	})
	result, err := buplab.Minimize(context.Background(), func(x []float64) (float64, error) { return f(x), nil },
		x0, append(options, buplab.WithMethod(method), record)...)
	if err != nil {
		t.Fatalf("%s: %v", method, err)
	}
	return result, points
}

func settings(text string) (options []buplab.Option) {
	for setting := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(setting, "=")
		options = append(options, buplab.WithOption(key, value))
	}
	return options
}

func TestComparedMethodsSolveAwkwardProblems(t *testing.T) {
	cases := []struct {
		name        string
		f           func(x []float64) float64
		x0          []float64
		atMost      float64
		finalRadius float64
	}{
		{"one variable", func(x []float64) float64 { return (x[0] - 3) * (x[0] - 3) }, []float64{0}, 1e-8, 1e-8},
		{"curved valley", chainedValley, []float64{-1.2, 1}, 1e-8, 1e-8},
		{"tiny start", ellipse, []float64{1e-12, 1e-12}, 1e-8, 1e-8},
		{"constant", func([]float64) float64 { return 2 }, []float64{0, 0, 0}, 2, 1e-8},
		{"idle variables", func(x []float64) float64 { return (x[0] - 0.3) * (x[0] - 0.3) }, []float64{0, 0, 0}, 1e-8, 1e-8},
		{"flat minimum", func(x []float64) float64 { return 5 + math.Pow(x[0], 4) + math.Pow(x[1], 4) }, []float64{0, 0}, 5, 1e-300},
		{"large offset", func(x []float64) float64 { return 1e12 + ellipse(x) }, []float64{0, 0}, 1e12 + 0.01, 1e-16},
		{"tiny values", func(x []float64) float64 { return 0x1p-200 * ellipse(x) }, []float64{0, 0}, 0x1p-230, 1e-8},
		{"cliff", func(x []float64) float64 {
			if x[0] > 1.5 {
				return 1e200
			}
			return ellipse(x)
		}, []float64{0.9, 0}, 1e-8, 1e-8},
		{"undefined half", func(x []float64) float64 { return x[0] - math.Log(x[0]) + (x[1]-1)*(x[1]-1) }, []float64{0.2, 0}, 1 + 1e-8, 1e-8},
	}
	for _, method := range comparedMethods() {
		for _, c := range cases {
			t.Run(method+"/"+c.name, func(t *testing.T) {
				result, points := visit(t, method, c.f, c.x0, buplab.WithFinalRadius(c.finalRadius), buplab.WithBudget(3000))
				if !(result.F <= c.atMost) || result.Status != buplab.StatusConverged || len(result.Warnings) > 0 {
					t.Errorf("got %+v", result)
				}
				if slices.Sort(points); len(slices.Compact(points)) != result.Evaluations {
					t.Error("a point was evaluated twice")
				}
			})
		}
	}
}

func TestComparedMethodsEndOnRoughObjectives(t *testing.T) {
	objectives := map[string]func(x []float64) float64{
		"unbounded": func(x []float64) float64 { return x[0] + x[1] },
		"kinked":    func(x []float64) float64 { return math.Abs(x[0]) + 1000*math.Abs(x[1]) },
		"stepped":   func(x []float64) float64 { return math.Floor(4 * ellipse(x)) },
		"rough":     func(x []float64) float64 { return ellipse(x) + math.Sin(1e9*x[0]+1e11*x[1])/10 },
		"holed":     func(x []float64) float64 { return ellipse(x) + 0*math.Sqrt(math.Sin(1e5*(x[0]+2*x[1]))+0.7) },
		"walled":    func(x []float64) float64 { return ellipse(x) + 0*math.Sqrt(x[1]) },
	}
	for _, method := range comparedMethods() {
		for name, f := range objectives {
			x0 := []float64{0.01, 0.5}
			if result, _ := visit(t, method, f, x0, buplab.WithFinalRadius(1e-300)); result.F >= f(x0) || result.F != f(result.X) {
				t.Errorf("%s, %s: got %+v", method, name, result)
			}
		}
	}
}

func TestComparedMethodsStopAtAnyEvaluationAndLeakNothing(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, method := range comparedMethods() {
		for budget := 1; budget <= 30; budget++ {
			result, _ := visit(t, method, chainedValley, []float64{-1.2, 1}, buplab.WithBudget(budget), buplab.WithWorkers(1+budget%4))
			if result.Evaluations != budget || result.Status != buplab.StatusBudget {
				t.Fatalf("%s, budget %d: got %+v", method, budget, result)
			}
		}
	}
	for wait := 0; runtime.NumGoroutine() > before; wait++ {
		if wait == 1000 {
			t.Fatalf("%d goroutines are left over", runtime.NumGoroutine()-before)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func TestComparedMethodsRepeatTheirPoints(t *testing.T) {
	x0 := []float64{-1.2, 1, 0.5}
	for _, method := range comparedMethods() {
		_, want := visit(t, method, chainedValley, x0, buplab.WithBudget(200))
		scaled := func(x []float64) float64 { return 0x1p-60 * chainedValley(x) }
		if _, got := visit(t, method, scaled, x0, buplab.WithBudget(200), buplab.WithWorkers(4)); !slices.Equal(got, want) {
			t.Errorf("%s depends on the objective's scale or on the workers", method)
		}
	}
	_, first := visit(t, "cma-es", chainedValley, x0, buplab.WithBudget(9), buplab.WithSeed(1))
	if _, second := visit(t, "cma-es", chainedValley, x0, buplab.WithBudget(9), buplab.WithSeed(2)); slices.Equal(first, second) {
		t.Error("cma-es ignores the seed")
	}
}

// This fails if gonum changes how it draws its samples, or mends its step size.
func TestStepControlLetsCMAESCloseIn(t *testing.T) {
	sphere := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v * v
		}
		return sum
	}
	x0 := slices.Repeat([]float64{1}, 10)
	with, _ := visit(t, "cma-es", sphere, x0, buplab.WithBudget(2500))
	without, _ := visit(t, "cma-es", sphere, x0, buplab.WithBudget(2500), buplab.WithOption("step_control", "false"))
	if with.F > 1e-10 || without.F < 1e-3 {
		t.Errorf("reached %g with step control and %g without", with.F, without.F)
	}
}

func TestEveryOptionOfBUPNEWUOAHasAnEffect(t *testing.T) {
	const unclipped = "prior.w_base=10" // at the default, clipping hides the precision
	cases := []struct{ base, change string }{
		{"", "eta1=0.3"}, {"", "eta2=0.9"}, {"", "gamma_dec=0.7"}, {"", "gamma_inc=3"}, {"", "m=12"}, {"", "m=6"},
		{"", "shrink_safeguard=0.9"}, {"", "use_map_model=false"}, {"", "use_map_geometry=true"},
		{"", "recursive=true"}, {unclipped, "prior.free_slope=true"},
		{"mu=1e-9", "mu=1"},
		{unclipped, "w_min=0.001"}, {unclipped, "w_max=1"},
		{"", "tau=0.9"}, {"", "rho_tau_decay=false"}, {"", "rho_tau_schedule=linear"},
		{"", "gate_cos_sim=0.999"}, {"", "gate_norm_ratio=1.01"}, {"", "gate_event_norm=1"}, {"", "gate_eig_ratio=1"},
		{"", "map_threshold=1"}, {"", "use_periodic_corr=true"},
		{"", "restart=false"}, {"", "max_restarts=0"}, {"", "rho_restart_factor=0.5"},
		{"", unclipped}, {"", "prior.prior_mode=wls"}, {unclipped, "prior.prior_mode=accepted"},
		{unclipped, "prior.hess_prior_scale=3"}, {unclipped, "prior.decay=-1"}, {"", "prior.wls_align=A"},
		{unclipped, "prior.pool_radius_ratio=2"}, {unclipped, "prior.max_pool=3"},
		{"", "prior.max_shift=0.5"}, {"", "prior.max_shrink=1.5"},
		{"", "repair.attempts=1"}, {"", "repair.candidates=0"},
		{"", "repair.use_gp_geometry=false"}, {"", "repair.use_data_pool=false"},
	}
	// Some options act only when an evaluation fails.
	holed := func(x []float64) float64 { return chainedValley(x) + 0*math.Sqrt(math.Sin(1e9*(x[0]+2*x[1]))+0.99) }
	differs := func(base, change string, start float64) bool {
		run := func(text string) []string {
			_, points := visit(t, "bup-newuoa", holed, []float64{start, 0.9, 0.7, 0.4},
				append(settings(text), buplab.WithBudget(600), buplab.WithFinalRadius(1e-4))...)
			return points
		}
		return !slices.Equal(run(base), run(base+" "+change))
	}
	for _, c := range cases {
		if !slices.ContainsFunc([]float64{0.5, 0.1, 1.3, 2, -0.4}, func(start float64) bool { return differs(c.base, c.change, start) }) {
			t.Errorf("%s changes no point", c.change)
		}
	}
}

func TestBUPNEWUOAWithoutItsAdditionsIsNEWUOA(t *testing.T) {
	x0 := []float64{-1.2, 1, 0.5}
	_, want := visit(t, "newuoa", chainedValley, x0)
	if _, got := visit(t, "bup-newuoa", chainedValley, x0, settings("use_map_model=false restart=false shrink_safeguard=0")...); !slices.Equal(got, want) {
		t.Error("the two methods visit different points")
	}
}

func TestPowellLoopsTakeOtherParts(t *testing.T) {
	choose := map[string]func(string) buplab.Option{
		"prior": buplab.WithPrior, "repair": buplab.WithRepair, "subproblem": buplab.WithSubproblem,
	}
	for _, part := range buplab.Catalog() {
		if part.Role == "method" {
			continue
		}
		if result, _ := visit(t, "bup-newuoa", ellipse, []float64{0.3, 0.1}, choose[part.Role](part.Name)); result.F > 1e-8 {
			t.Errorf("%s %s: got %+v", part.Role, part.Name, result)
		}
	}
	err := buplab.Check([]float64{0}, buplab.WithMethod("newuoa"), buplab.WithPrior("gp"))
	if err == nil || !strings.Contains(err.Error(), "bup-newuoa") {
		t.Errorf("newuoa with a prior: got %v", err)
	}
}

type priorFunc func(*framework.PriorRequest) (framework.Prior, error)

func (f priorFunc) Prior(request *framework.PriorRequest) (framework.Prior, error) { return f(request) }

func TestBUPNEWUOAFollowsAGoodPriorAndSurvivesABadOne(t *testing.T) {
	const n = 8
	truth := framework.NewModel(n)
	for i := range n {
		truth.Center[i] = float64(i)
		for j := range n {
			truth.Hessian.Set(i, j, math.Pow(0.95, math.Abs(float64(i-j))))
		}
	}
	cost := func(factor float64) int {
		source := priorFunc(func(request *framework.PriorRequest) (framework.Prior, error) {
			q := framework.CoefficientCount(n)
			prior := framework.Prior{Mean: make([]float64, q), Precision: framework.Precision{Diagonal: slices.Repeat([]float64{1}, q)}}
			truth.Coefficients(prior.Mean, request.Center, request.Radius)
			for i := range prior.Mean {
				prior.Mean[i] *= factor
			}
			return prior, nil
		})
		result, _ := visit(t, "bup-newuoa", truth.At, make([]float64, n),
			append(settings("tau=1 rho_tau_decay=false"), buplab.WithPriorSource(source), buplab.WithTarget(1e-8))...)
		if result.Status != buplab.StatusTarget {
			t.Errorf("prior %g times the truth: got %+v", factor, result)
		}
		return result.Evaluations
	}
	plain, _ := visit(t, "newuoa", truth.At, make([]float64, n), buplab.WithTarget(1e-8))
	if good, bad := cost(1), cost(-1e9); good > plain.Evaluations/3 || bad > 3*plain.Evaluations {
		t.Errorf("%d evaluations with no prior, %d with a good one, %d with a bad one", plain.Evaluations, good, bad)
	}

	broken := errors.New("no belief")
	result, err := buplab.Minimize(context.Background(), func(x []float64) (float64, error) { return truth.At(x), nil },
		make([]float64, n), buplab.WithMethod("bup-newuoa"),
		buplab.WithPriorSource(priorFunc(func(*framework.PriorRequest) (framework.Prior, error) { return framework.Prior{}, broken })))
	if !errors.Is(err, broken) || result.F != truth.At(result.X) {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestNEWUOATakesItsDesignFromAWarmStart(t *testing.T) {
	points := [][]float64{{0, 0}, {0.9, 0.3}, {-0.8, 0.1}, {0.1, 0.9}, {0.2, -0.7}, {0.8, -1.2}, {-0.5, -1}, {1.3, -0.6}, {0.7, -2.4}}
	var values []float64
	for _, x := range points {
		values = append(values, ellipse(x))
	}
	result, _ := visit(t, "newuoa", ellipse, points[0], buplab.WithWarmStart(points, values), buplab.WithRadius(1.5))
	if result.F > 1e-8 || result.ByKind[framework.KindDesign] > 1 {
		t.Errorf("got %+v", result)
	}
}

func TestBUPNEWUOAKeepsTheTrace(t *testing.T) {
	var last buplab.Event
	visit(t, "bup-newuoa", chainedValley, []float64{-1.2, 1}, buplab.WithBudget(40), buplab.WithOption("trace_lambda_min", "true"),
		buplab.WithObserver(func(event buplab.Event) bool {
			if event.Kind == framework.KindTrial {
				last = event
			}
			return false
		}))
	if last.Iteration < 10 || !(last.Radius < 1 && last.LambdaMin > 0 && last.KappaGeo > 1) || math.IsNaN(last.Ratio+last.PriorError) {
		t.Errorf("got %+v", last)
	}
}
