package scenarios_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

func TestBadSettingsAreNamedBeforeAnyEvaluation(t *testing.T) {
	origin, nan := []float64{0, 0}, math.NaN()
	for want, test := range map[string]struct {
		x0     []float64
		option buplab.Option
	}{
		"x0 is empty":                 {nil, nil},
		"x0 must be finite":           {[]float64{0, nan}, nil},
		"the limit is 2000":           {make([]float64, 2001), nil},
		"radius must be positive":     {origin, buplab.WithRadius(0)},
		"must not exceed the radius":  {origin, buplab.WithFinalRadius(2)},
		"give variables of that size": {[]float64{1e200}, buplab.WithSeed(0)},
		"budget must":                 {origin, buplab.WithBudget(0)},
		"target must":                 {origin, buplab.WithTarget(nan)},
		"time limit must":             {origin, buplab.WithTimeLimit(0)},
		"lower bound 1 of variable 2": {origin, buplab.WithBounds([]float64{0, 1}, []float64{0, -1})},
		"x0 must lie within":          {origin, buplab.WithBounds([]float64{1, 1}, nil)},
		"upper has 1 entries":         {origin, buplab.WithBounds(nil, []float64{1})},
		"bound of variable 1 is NaN":  {origin, buplab.WithBounds([]float64{nan, 0}, nil)},
		"scale must":                  {origin, buplab.WithScale([]float64{1, 0})},
		"noise must":                  {origin, buplab.WithNoise(-1)},
		"workers must":                {origin, buplab.WithWorkers(0)},
		"threads must":                {origin, buplab.WithThreads(0)},
		"sse":                         {origin, buplab.WithKernels("sse")},
		"warm start point 1":          {origin, buplab.WithWarmStart([][]float64{{1}}, []float64{1})},
		"but 0 values":                {origin, buplab.WithWarmStart([][]float64{{1, 1}}, nil)},
		"gradient must":               {origin, buplab.WithGradient([]float64{nan, 0})},
		"must be symmetric":           {origin, buplab.WithHessian([][]float64{{1, 2}, {0, 1}})},
		"row 2 of the Hessian":        {origin, buplab.WithHessian([][]float64{{1, 2}, {0}})},
		`the nearest is "bup-fast"`:   {origin, buplab.WithMethod("bupfast")},
		`the nearest is "learned"`:    {origin, buplab.WithPrior("learnt")},
		`the nearest is "window"`:     {origin, buplab.WithOption("windw", "3")},
		`the nearest is "prior"`:      {origin, buplab.WithOption("priors.decay", "3")},
		"subproblem exact: option":    {origin, buplab.WithOption("subproblem.tolerance", "-1")},
		"the method is nil":           {origin, buplab.WithOwnMethod(nil)},
		"the repair is nil":           {origin, buplab.WithRepairStrategy(nil)},
	} {
		result, err := buplab.Minimize(t.Context(), func([]float64) (float64, error) {
			t.Errorf("%s: evaluated", want)
			return 0, nil
		}, test.x0, test.option)
		if !strings.Contains(fmt.Sprint(err), want) || result.Status != "" || fmt.Sprint(buplab.Check(test.x0, test.option)) != fmt.Sprint(err) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

// TestWholeSolve has enough variables to fill the kernels' blocks.
func TestWholeSolve(t *testing.T) {
	chain := func(x []float64) (sum float64) {
		for i := 1; i < len(x); i++ {
			sum += square(x[i]-x[i-1]*x[i-1]) + square(1-x[i-1])
		}
		return sum
	}
	forEachMethod(t, func(t *trial) {
		t.run(chain, make([]float64, 7), buplab.WithTarget(1e-8))
		t.requireSolved(0)
		t.require(t.Kernels == cmp.Or(os.Getenv("BUPLAB_KERNELS"), kernels.Available()[0]), "the chosen kernels")
	})
}

func TestAMethodSaysWhatItCannotDo(t *testing.T) {
	for want, option := range map[string]buplab.Option{
		"cannot take bounds":     buplab.WithBounds([]float64{-1}, nil),
		"takes no prior":         buplab.WithPrior("gp"),
		"takes no repair":        buplab.WithOption("repair.attempts", "2"),
		"cannot use a known gra": buplab.WithGradient([]float64{1}),
	} {
		if err := buplab.Check([]float64{0}, buplab.WithMethod("nelder-mead"), option); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestEveryCombinationOfPartsSolvesOrIsRefusedWithAReason(t *testing.T) {
	choose := map[string]func(string) buplab.Option{
		"prior": buplab.WithPrior, "repair": buplab.WithRepair, "subproblem": buplab.WithSubproblem,
	}
	forEachMethod(t, func(t *trial) {
		for _, part := range buplab.Catalog() {
			if part.Role == "method" {
				continue
			}
			t.try(t.Context(), infallible(bowl), []float64{0, 0}, choose[part.Role](part.Name), buplab.WithTarget(1e-6))
			refused := t.Status == "" && (strings.Contains(t.err.Error(), "takes no") || strings.Contains(t.err.Error(), "cannot use"))
			t.require(refused || t.Status == buplab.StatusTarget, "the target with "+part.Role+" "+part.Name)
		}
	})
}

func TestListedDefaultsCanBeSetByName(t *testing.T) {
	for _, method := range buplab.Catalog() {
		if method.Role != "method" {
			continue
		}
		options := []buplab.Option{buplab.WithMethod(method.Name)}
		for _, c := range buplab.Catalog() {
			if c.Role == "method" && c.Name == method.Name || method.Parts[c.Role] == c.Name {
				for _, o := range c.Options {
					options = append(options, buplab.WithOption(o.Key, o.Default))
				}
			}
		}
		if err := buplab.Check([]float64{0, 0}, options...); err != nil {
			t.Error(err)
		}
	}
}

type failingPrior struct{ err error }

func (p failingPrior) Prior(*framework.PriorRequest) (framework.Prior, error) {
	return framework.Prior{}, p.err
}

func TestAPartsErrorComesWithTheBestPoint(t *testing.T) {
	broken := errors.New("broken")
	result, err := buplab.Minimize(t.Context(), infallible(bowl), []float64{0, 0}, buplab.WithPriorSource(failingPrior{broken}))
	if !errors.Is(err, broken) || result.Status != buplab.StatusFailed || result.F != bowl(result.X) {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestKnowledgeSavesEvaluations(t *testing.T) {
	const n = 8
	hessian, gradient := make([][]float64, n), make([]float64, n)
	for i := range hessian {
		for j := range n {
			hessian[i] = append(hessian[i], math.Pow(0.9, math.Abs(float64(i-j))))
			gradient[i] -= hessian[i][j] * float64(j%3)
		}
	}
	quadratic := func(x []float64) (sum float64) {
		for i, row := range hessian {
			for j, entry := range row {
				sum += entry * (x[i] - float64(i%3)) * (x[j] - float64(j%3)) / 2
			}
		}
		return sum
	}
	run := &trial{T: t, method: "bup"}
	target, path := buplab.WithTarget(1e-8), filepath.Join(t.TempDir(), "run.jsonl")
	run.run(quadratic, make([]float64, n), target)
	cold := run.Evaluations
	run.run(quadratic, make([]float64, n), buplab.WithBudget(cold*2/3), buplab.WithJournal(path, ""))
	points, values, err := buplab.ReadEvaluations(path)
	if err != nil {
		t.Fatal(err)
	}
	for name, options := range map[string][]buplab.Option{
		"a warm start":           {buplab.WithWarmStart(points, values)},
		"a Hessian":              {buplab.WithHessian(hessian)},
		"a gradient and Hessian": {buplab.WithHessian(hessian), buplab.WithGradient(gradient)},
	} {
		run.run(quadratic, make([]float64, n), append(options, target)...)
		run.require(run.Status == buplab.StatusTarget && run.Evaluations < cold, fmt.Sprintf("%s to save some of %d", name, cold))
	}
}

// The default method changes its scales on the way down such a valley.
func TestResumingAcrossAChangeOfScales(t *testing.T) {
	uneven := func(x []float64) float64 { return rosenbrock([]float64{1e4 * x[0], x[1] / 100}) + square(x[2]) }
	x0, journal := []float64{-1.2e-4, 100, 1}, buplab.WithJournal(filepath.Join(t.TempDir(), "run.jsonl"), "")
	run := &trial{T: t, method: "bup"}
	run.run(uneven, x0, buplab.WithBudget(90))
	unbroken, answer := run.points, run.X
	var pieces [][]float64
	for _, budget := range []int{9, 40, 90, 5} {
		run.run(uneven, x0, buplab.WithBudget(budget), journal)
		pieces = append(pieces, run.points...)
	}
	run.require(samePoints(unbroken, pieces) && slices.Equal(answer, run.X) && run.F == uneven(run.X), "the unbroken run")
}

func TestAskTellMakesTheRunOfMinimizeInAnyOrder(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		options := []buplab.Option{buplab.WithMethod(t.method), buplab.WithWorkers(3), buplab.WithBudget(80)}
		t.run(rosenbrock, []float64{-1.2, 1}, options...)
		run, err := buplab.NewAskTell([]float64{-1.2, 1}, options...)
		if err != nil {
			t.Fatal(err)
		}
		for out := [][]float64{}; !run.Done(); out = out[:len(out)-1] {
			for x, ok := run.Ask(); ok; x, ok = run.Ask() {
				out = append(out, x)
			}
			newest := out[len(out)-1]
			if err := run.Tell(newest, rosenbrock(newest), nil); err != nil || len(out) > 3 {
				t.Fatalf("%d points out, error %v", len(out), err)
			}
		}
		result, err := run.Finish()
		t.require(err == nil && slices.Equal(result.X, t.X) && result.Evaluations == t.Evaluations, fmt.Sprintf("%+v", result))
	})
}

func TestAskTellMisuse(t *testing.T) {
	if _, err := buplab.NewAskTell(nil); err == nil {
		t.Error("an empty x0 was accepted")
	}
	run, _ := buplab.NewAskTell([]float64{0, 0}, buplab.WithWorkers(2))
	x0, _ := run.Ask()
	if _, ok := run.Ask(); ok || run.Done() {
		t.Error("a second point came before the start's value")
	}
	if run.Tell([]float64{9, 9}, 1, nil) == nil || run.Tell(x0, 17, nil) != nil || run.Tell(x0, 17, nil) == nil {
		t.Error("Tell must take each point that is out once, and no other")
	}
	out, _ := run.Ask()
	for range 2 {
		if result, err := run.Finish(); err != nil || result.Status != buplab.StatusStopped || result.F != 17 || result.Evaluations != 1 {
			t.Errorf("%+v, %v", result, err)
		}
	}
	if _, ok := run.Ask(); ok || run.Tell(out, 1, nil) == nil {
		t.Error("the run went on after Finish")
	}
}

func TestGonumMethod(t *testing.T) {
	for _, concurrent := range []int{0, 4} {
		for want, test := range map[optimize.Status]struct {
			settings optimize.Settings
			option   buplab.Option
		}{
			optimize.MethodConverge:          {},
			optimize.FunctionThreshold:       {option: buplab.WithTarget(1e-3)},
			optimize.FunctionEvaluationLimit: {settings: optimize.Settings{FuncEvaluations: 3}},
			optimize.IterationLimit:          {settings: optimize.Settings{MajorIterations: 5}},
			optimize.Failure:                 {option: buplab.WithRadius(-1)},
		} {
			var calls atomic.Int64
			problem := optimize.Problem{Func: func(x []float64) float64 { calls.Add(1); return rosenbrock(x) }}
			test.settings.Concurrent = concurrent
			result, err := optimize.Minimize(problem, []float64{-1.2, 1}, &test.settings, buplab.GonumMethod(test.option))
			if result.Status != want || (err != nil) != (want == optimize.Failure) || result.FuncEvaluations != int(calls.Load()) ||
				err == nil && result.F != rosenbrock(result.X) || want == optimize.MethodConverge && result.F > 1e-8 {
				t.Errorf("want %v with %d tasks, got %+v, %v", want, concurrent, result, err)
			}
		}
	}
}

func TestOptionsThatDoNotSuitTheDimensionAreRefusedAtOnce(t *testing.T) {
	for want, options := range map[string][]buplab.Option{
		"m must be from 52 to 1377 for 51 variables, not 51":   {buplab.WithMethod("newuoa"), buplab.WithOption("m", "51")},
		"m must be from 52 to 1377 for 51 variables, not 1378": {buplab.WithMethod("bup-newuoa"), buplab.WithOption("m", "1378")},
		"dense precision takes at most 50 variables":           {buplab.WithPrior("gp"), buplab.WithOption("prior.precision", "dense")},
	} {
		if err := buplab.Check(make([]float64, 51), options...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestALoopRefusesToRunWithoutItsParts(t *testing.T) {
	for _, newMethod := range []func(framework.Parts) framework.Method{
		framework.NewBUP, framework.NewBUPFast, framework.NewBUPTR, framework.NewBUPNEWUOA, framework.NewNEWUOA,
	} {
		method := newMethod(framework.Parts{})
		if err := buplab.Check([]float64{0}, buplab.WithOwnMethod(method)); !strings.Contains(fmt.Sprint(err), "it needs a") {
			t.Errorf("%T: %v", method, err)
		}
	}
}
