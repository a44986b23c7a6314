package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
)

var inf = math.Inf(1)

// hs71 is problem 71 of Hock and Schittkowski: a value, a ≥ 0 and an = 0.
func hs71(x []float64) []float64 {
	return []float64{x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2], floats.Prod(x) - 25, floats.Dot(x, x) - 40}
}

func solveHS71(t *testing.T, f func([]float64) []float64, options ...buplab.Option) buplab.Result {
	t.Helper()
	options = append(options, buplab.WithOutputs("f", "ge", "eq"), buplab.WithBounds([]float64{1, 1, 1, 1}, []float64{5, 5, 5, 5}))
	result, err := buplab.MinimizeOutputs(t.Context(), vector(f), []float64{1, 5, 5, 1}, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAConstrainedAnswerHasThePublishedMultipliers(t *testing.T) {
	for name, option := range map[string]buplab.Option{
		"plain": nil, "fast": buplab.WithMethod("bup-fast"), "workers": buplab.WithWorkers(3), "log": buplab.WithLog(1, 2),
		"restarts": buplab.WithRestarts(true),
	} {
		result := solveHS71(t, hs71, option)
		if result.Status != buplab.StatusConverged || math.Abs(result.F-17.0140173) > 1e-6 || result.Violation > 1e-8 ||
			!floats.EqualApprox(result.Multipliers, []float64{-0.5522937, 0.1614686}, 1e-3) ||
			!slices.Equal(result.Constraints, hs71(result.X)[1:]) || result.Warnings != nil || name == "plain" && result.Evaluations > 45 {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestAConstraintsUnitDoesNotMatter(t *testing.T) {
	plain := solveHS71(t, hs71, buplab.WithBudget(12))
	scaled := solveHS71(t, func(x []float64) []float64 {
		return floats.MulTo(make([]float64, 3), hs71(x), []float64{1, 0x1p-14, 0x1p-14})
	},
		buplab.WithBudget(12), buplab.WithFeasibility(1e-8*0x1p-14))
	if !slices.Equal(plain.X, scaled.X) {
		t.Errorf("ended at %v, and in other units at %v", plain.X, scaled.X)
	}
}

func TestConstraintsWithFailuresAndNoise(t *testing.T) {
	random, calls := rand.New(rand.NewPCG(1, 2)), 0
	failing := solveHS71(t, func(x []float64) []float64 {
		if calls++; calls%5 == 0 {
			return []float64{math.NaN()}
		}
		return hs71(x)
	})
	if math.Abs(failing.F-17.0140173) > 1e-6 || failing.Violation > 1e-8 || failing.Failed == 0 {
		t.Errorf("with failures: %+v", failing)
	}
	for _, noise := range []buplab.Option{buplab.WithNoise(1e-3), buplab.WithAutoNoise()} {
		noisy := solveHS71(t, func(x []float64) []float64 {
			outputs := hs71(x)
			outputs[0] += 1e-3 * random.NormFloat64()
			return outputs
		}, noise)
		if hs71(noisy.X)[0] > 17.02 || noisy.Violation > 1e-8 || noisy.Status != buplab.StatusConverged {
			t.Errorf("with noise: %+v", noisy)
		}
	}
}

func TestInfeasibleGivesTheLeastViolation(t *testing.T) {
	result, err := buplab.MinimizeOutputs(t.Context(), vector(func(x []float64) []float64 {
		return []float64{bowl(x), x[1] - 50, square(x[0]-3) + square(x[1]) + 1}
	}), []float64{0, 0}, buplab.WithOutputs("f", "le", "le"), buplab.WithTarget(1e9))
	if err != nil || result.Status != buplab.StatusInfeasible || math.Abs(result.Violation-1) > 1e-4 ||
		!strings.Contains(fmt.Sprint(result.Warnings), "breaks constraint 2 by") {
		t.Errorf("%+v, error %v", result, err)
	}
}

func TestAFitUnderAConstraint(t *testing.T) {
	result, err := buplab.MinimizeOutputs(t.Context(), vector(func(x []float64) []float64 {
		return []float64{x[0] - 3, x[1] - 4, 1, floats.Dot(x, x) - 1, math.NaN()}
	}), []float64{2, 0}, buplab.WithOutputs("r", "r", "r", "le", "skip"))
	if err != nil || !floats.EqualApprox(result.X, []float64{0.6, 0.8}, 1e-5) || math.Abs(result.Multipliers[0]-4) > 1e-3 ||
		result.StandardErrors != nil || !strings.Contains(fmt.Sprint(result.Warnings), "a constraint is active") {
		t.Errorf("%+v, error %v", result, err)
	}
}

func linear(lower, upper float64, coefficients ...float64) buplab.Option {
	return buplab.WithLinear(buplab.LinearConstraint{Coefficients: coefficients, Lower: lower, Upper: upper})
}

func TestNoPointCrossesALinearConstraint(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		for _, x0 := range [][]float64{{0, 0}, {4, 0}, {10, 10}} {
			for _, option := range []buplab.Option{nil, buplab.WithWorkers(3), buplab.WithRestarts(true), buplab.WithAutoNoise()} {
				t.run(offCentre, x0, linear(-inf, 12, 3, 2), linear(-100, inf, 1, -1), option)
				t.requireSolved(onTheLine)
				t.require(!slices.ContainsFunc(t.points, func(x []float64) bool { return overTheLine(x) > 1e-13 }), "points inside")
				t.require(floats.EqualApprox(t.LinearMultipliers, []float64{16.0 / 13, 0}, 1e-4), "the multipliers 16/13 and 0")
				t.require((len(t.Warnings) == 1) == (overTheLine(x0) > 0), "a note if x0 was moved")
			}
		}
	})
}

func TestLinearEqualitiesReduceTheDimension(t *testing.T) {
	distance := func(x []float64) float64 { return square(floats.Distance(x, []float64{3, 1, -1}, 2)) }
	onPlane := func(t *trial) {
		t.require(!slices.ContainsFunc(t.points, func(x []float64) bool { return math.Abs(floats.Sum(x)-1) > 1e-12 }), "points on the plane")
	}
	forEachMethod(t, func(t *trial) {
		// Once, twice over, and as two inequalities.
		for _, options := range [][]buplab.Option{
			{linear(1, 1, 1, 1, 1)}, {linear(1, 1, 1, 1, 1), linear(2, 2, 2, 2, 2)}, {linear(1, inf, 1, 1, 1), linear(-3, inf, -3, -3, -3)},
		} {
			t.run(distance, []float64{0, 0, 0}, options...)
			t.requireSolved(4.0 / 3)
			onPlane(t)
		}
	})
	forTheDefault(t, func(t *trial) {
		// The nearest point of the simplex is its corner (1, 0, 0).
		t.run(distance, []float64{0.2, 0.5, 0.3}, linear(1, 1, 1, 1, 1), buplab.WithBounds([]float64{0, 0, 0}, nil))
		t.requireSolved(6)
		onPlane(t)
		t.require(!slices.ContainsFunc(t.points, func(x []float64) bool { return slices.Min(x) < 0 }), "points within the bounds")
	})
}

func TestWhatCannotWorkIsRefusedWithItsReason(t *testing.T) {
	constrained := buplab.WithOutputs("f", "le")
	cheap := buplab.WithCheapModel(vector(hs71))
	for want, options := range map[string][]buplab.Option{
		"no point meets":                        {linear(3, inf, 1, 1), linear(-inf, 2, 1, 1)},
		"check their signs":                     {linear(-inf, -1, 1, 1), buplab.WithBounds([]float64{0, 0}, nil)},
		"linear constraint 1: it has 3":         {linear(0, 1, 1, 1, 1)},
		"not linear on the logarithmic":         {linear(0, 9, 1, 1), buplab.WithLog(0)},
		"cannot take constraints; the default":  {constrained, buplab.WithMethod("newuoa")},
		"constraints with this prior":           {constrained, buplab.WithPrior("gp")},
		"with this subproblem solver":           {constrained, buplab.WithSubproblem("cg")},
		"with this repair strategy":             {linear(0, 9, 1, 1), buplab.WithRepairStrategy(&thinning{})},
		"logarithmic variables or linear equal": {buplab.WithLog(0), buplab.WithPriorSource(failingPrior{})},
		"must hold a value":                     {buplab.WithOutputs("le")},
		"there are none":                        {buplab.WithFeasibility(1e-3)},
		"cannot use a cheap model":              {cheap, buplab.WithMethod("bup-tr")},
		"give them as outputs":                  {cheap, linear(0, 9, 1, 1)},
		"needs all the outputs":                 {constrained, buplab.WithWarmStart([][]float64{{1, 1}}, []float64{1})},
	} {
		if err := buplab.Check([]float64{1, 2}, options...); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
