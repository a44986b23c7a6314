package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

// requireOnlyWarning wants one warning, with these words in it.
func (t *trial) requireOnlyWarning(words string) {
	t.Helper()
	t.require(len(t.Warnings) == 1 && strings.Contains(t.Warnings[0], words), fmt.Sprintf("one warning, of %q", words))
}

func printed(format string, f func([]float64) float64) func([]float64) float64 {
	return func(x []float64) float64 {
		value, _ := strconv.ParseFloat(fmt.Sprintf(format, f(x)), 64)
		return value
	}
}

func TestPrintedDigitsAreNamedAsTheLimit(t *testing.T) {
	raised := func(x []float64) float64 { return 1234.5 + rosenbrock(x) }
	forEachMethod(t, func(t *trial) {
		t.run(printed("%.6g", raised), []float64{-1.2, 1})
		t.requireOnlyWarning("only 6 digits")
		t.require(rosenbrock(t.X) < 0.05 || t.method != "bup", "an answer within 0.05")
	})
	forTheDefault(t, func(t *trial) {
		t.run(printed("%.3f", rosenbrock), []float64{-1.2, 1})
		t.requireOnlyWarning("below 0.001")
		t.run(func(x []float64) float64 { return float64(float32(raised(x))) }, []float64{-1.2, 1})
		t.requireOnlyWarning("single precision")
		// Six digits of a value that falls to zero limit nothing.
		t.run(printed("%.6g", rosenbrock), []float64{-1.2, 1})
		t.require(t.F < 1e-8 && len(t.Warnings) == 0, "the minimum, and no warning")
	})
}

func TestNoiseIsNamedWithItsSize(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		random := rand.New(rand.NewPCG(1, 2))
		t.run(func(x []float64) float64 { return bowl(x) + 1e-3*random.NormFloat64() }, []float64{0, 0})
		t.requireOnlyWarning("noise of standard deviation 0.00")
	})
}

func TestAnObjectiveWithoutABottom(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		for _, f := range []func([]float64) float64{
			func(x []float64) float64 { return -rosenbrock(x) },
			func(x []float64) float64 { return x[0] + x[1] },
			func(x []float64) float64 { return 1e-30 * (x[0] + x[1]) },
		} {
			t.run(f, []float64{0, 0})
			t.require(t.Status == buplab.StatusUnbounded && t.Evaluations <= 150, "unbounded within 150 evaluations")
			t.requireOnlyWarning("check its sign")
		}
		// A long fall is not a bottomless one.
		t.run(func(x []float64) float64 { return -math.Exp(x[0]) + square(x[1]) }, []float64{0, 1}, buplab.WithBounds(nil, []float64{100, math.Inf(1)}))
		t.require(t.Status == buplab.StatusConverged && t.X[0] == 100, "convergence on the bound")
	})
}

func TestAPlateauIsSearchedAndThenNamed(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		t.run(func(x []float64) float64 {
			if x[1] <= 0 {
				return 1e10
			}
			return square(x[0]-1) + square(x[1]-2)
		}, []float64{0, -1})
		t.requireSolved(0)
		t.run(func([]float64) float64 { return 1e10 }, []float64{0, -1})
		t.requireOnlyWarning("the same value")
	})
}

func TestVariablesWithNoEffectAreNamed(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		t.run(func(x []float64) float64 {
			return square(math.Floor(x[0])-25)/10 + square(math.Floor(x[1])-14) + square(x[2]-0.3)
		}, []float64{11, 10, 0})
		t.requireOnlyWarning("variables 1 and 2 had no effect")
		t.run(bowl, []float64{0, 0, 5}, buplab.WithNames([]string{"a", "b", "spare"}))
		t.requireOnlyWarning("in spare had no effect")
	})
}

func overTheLine(x []float64) float64 { return 3*x[0] + 2*x[1] - 12 }

func offCentre(x []float64) float64 { return square(x[0]-4) + square(x[1]-4) }

// onTheLine is the least of offCentre where overTheLine is at most zero.
const onTheLine = 64.0 / 13

func TestAKinkPointsToConstraints(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		t.run(func(x []float64) float64 { return offCentre(x) + 100*max(0, overTheLine(x)) }, []float64{0, 0})
		t.requireOnlyWarning("kink")
	})
}

func TestAMinimumOnTheEdgeOfAWall(t *testing.T) {
	forTheDefault(t, func(t *trial) {
		for _, penalty := range []float64{math.NaN(), 1e6} {
			t.run(func(x []float64) float64 {
				if overTheLine(x) > 0 {
					return penalty
				}
				return offCentre(x)
			}, []float64{0, 0})
			t.require(t.F < onTheLine+1e-4, "an answer within 1e-4")
			t.require(t.solvedBy(onTheLine+1e-4) <= 200 || t.method != "bup", "that in 200 evaluations")
			t.requireOnlyWarning("fails or jumps up")
		}
	})
}

func TestVariablesOnABoundAreListed(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{3, 1}, buplab.WithBounds([]float64{0, 0}, nil))
		t.require(slices.Equal(t.AtBounds, []int{1}) && len(t.Warnings) == 0, "x2 on its bound, and no warning")
	})
}

type uphill struct{}

func (uphill) Solve(step []float64, problem *framework.Subproblem) error {
	step[0] = math.Copysign(problem.Radius/100, problem.Model.Gradient[0])
	return nil
}

func TestASolverThatStepsUphillEndsTheRun(t *testing.T) {
	for _, method := range []string{"bup", "bup-tr", "newuoa"} {
		result, err := buplab.Minimize(t.Context(), infallible(bowl), []float64{0, 0}, buplab.WithMethod(method), buplab.WithSubproblemSolver(uphill{}))
		if result.Status != buplab.StatusFailed || !strings.Contains(fmt.Sprint(err), "uphill") {
			t.Errorf("%s ended %s, error %v", method, result.Status, err)
		}
	}
}

func TestAWarmStartsWrongValueIsNotTheAnswer(t *testing.T) {
	points := [][]float64{{3, 3}, {2, 0}, {5, 5}}
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{0, 0}, buplab.WithWarmStart(points, []float64{-7, 17, 212}), buplab.WithWarmStartChecked())
		t.requireSolved(0)
		t.requireOnlyWarning("gives -7 at [3 3], but the objective gave 104")
		t.run(bowl, []float64{0, 0}, buplab.WithWarmStart(points, []float64{104, 17, 212}), buplab.WithWarmStartChecked())
		t.require(slices.Equal(t.points[0], points[1]) && len(t.Warnings) == 0, "the best point checked first, and no warning")
	})
}
