package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/buplab/buplab"
)

// The tests of this file are inputs that trip solvers. Each runs for every
// method that accepts its settings.

func square(v float64) float64 { return v * v }

// bowl is least, 0, at (1, −2).
func bowl(x []float64) float64 { return square(x[0]-1) + 4*square(x[1]+2) }

func rosenbrock(x []float64) float64 { return 100*square(x[1]-x[0]*x[0]) + square(1-x[0]) }

func infallible(f func([]float64) float64) buplab.Objective {
	return func(x []float64) (float64, error) { return f(x), nil }
}

// trial is a run of one method, with the calls that its objective received.
type trial struct {
	*testing.T
	method string

	buplab.Result
	err    error
	points [][]float64
	values []float64
}

func forEachMethod(t *testing.T, test func(*trial)) {
	for _, component := range buplab.Catalog() {
		if component.Role == "method" {
			t.Run(component.Name, func(t *testing.T) { test(&trial{T: t, method: component.Name}) })
		}
	}
}

func (t *trial) try(ctx context.Context, f buplab.Objective, x0 []float64, options ...buplab.Option) {
	options = append(options, buplab.WithMethod(t.method))
	if err := buplab.Check(x0, options...); t.method != "bup" && strings.Contains(fmt.Sprint(err), "this method cannot") {
		t.Skip(err)
	}
	var mutex sync.Mutex
	t.points, t.values = nil, nil
	t.Result, t.err = buplab.Minimize(ctx, func(x []float64) (float64, error) {
		mutex.Lock()
		defer mutex.Unlock()
		t.points = append(t.points, slices.Clone(x))
		value, err := f(x)
		t.values = append(t.values, value)
		return value, err
	}, x0, options...)
}

// run is try for a run that must end normally.
func (t *trial) run(f func([]float64) float64, x0 []float64, options ...buplab.Option) {
	t.Helper()
	if t.try(t.Context(), infallible(f), x0, options...); t.err != nil {
		t.Fatal(t.err)
	}
}

func (t *trial) require(ok bool, what string) {
	t.Helper()
	if !ok {
		t.Errorf("want %s; got %d calls, %+v, error %v", what, len(t.points), t.Result, t.err)
	}
}

func (t *trial) requireSolved(minimum float64) {
	t.Helper()
	t.require(math.Abs(t.F-minimum) <= 1e-8, fmt.Sprint("f within 1e-8 of ", minimum))
}

func samePoints(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestOneVariable(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 { return square(x[0] - 3) }, []float64{0})
		t.requireSolved(0)
	})
}

func TestTargetMetAtTheStart(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{1, -2}, buplab.WithTarget(0))
		t.require(len(t.points) == 1 && t.Status == buplab.StatusTarget, "one call and status target")
	})
}

func TestBudgetSmallerThanTheFirstDesign(t *testing.T) {
	sphere := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v * v
		}
		return sum
	}
	forEachMethod(t, func(t *trial) {
		for _, workers := range []int{1, 4} {
			t.run(sphere, slices.Repeat([]float64{1}, 10), buplab.WithBudget(3), buplab.WithWorkers(workers))
			t.require(len(t.points) == 3 && t.Evaluations == 3 && t.Status == buplab.StatusBudget, "3 calls and status budget")
		}
	})
}

func TestResultIsTheLowestSeenAtEveryBudget(t *testing.T) {
	kinked := func(x []float64) float64 { return math.Abs(x[0]) + 1000*math.Abs(x[1]) }
	forEachMethod(t, func(t *trial) {
		var shorter [][]float64
		for budget := 1; budget <= 30; budget++ {
			t.run(kinked, []float64{0.01, 0}, buplab.WithBudget(budget))
			t.require(t.F == slices.Min(t.values) && t.F == kinked(t.X), "the lowest value and its point")
			t.require(samePoints(shorter, t.points[:len(shorter)]), "the points of the smaller budget first")
			shorter = t.points
		}
	})
}

func TestUnreachableFinalRadius(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 { return 5 + square(x[0]*x[0]) + square(x[1]*x[1]) },
			[]float64{0, 0}, buplab.WithFinalRadius(1e-300))
		t.require(t.F == 5 && t.Status == buplab.StatusConverged, "convergence at 5")
	})
}

func TestFlatDirections(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func([]float64) float64 { return 2 }, []float64{0, 0, 0})
		t.require(t.F == 2 && t.Status == buplab.StatusConverged && t.Evaluations < 500, "early convergence")
		t.run(func(x []float64) float64 { return square(x[0] - 0.3) }, []float64{0, 0, 0})
		t.require(t.F < 1e-8 && t.Status == buplab.StatusConverged && (t.Evaluations < 300 || t.method == "cma-es"),
			"early convergence")
	})
}

func TestTheObjectivesUnitDoesNotMatter(t *testing.T) {
	for _, method := range []string{"bup", "bup-fast"} {
		t := &trial{T: t, method: method}
		t.run(rosenbrock, []float64{-1.2, 1})
		t.requireSolved(0)
		plain := t.points
		for _, factor := range []float64{0x1p-60, 0x1p60} {
			t.run(func(x []float64) float64 { return factor * rosenbrock(x) }, []float64{-1.2, 1})
			t.require(samePoints(plain, t.points), fmt.Sprint("the same points at the factor ", factor))
		}
	}
}

func TestLargeOffset(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 { return 1e12 + bowl(x) }, []float64{0, 0}, buplab.WithFinalRadius(1e-16))
		t.require(bowl(t.X) < 0.01, "a point near the minimum")
	})
}

func TestTinyStart(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{0, 0}, buplab.WithTarget(1e-8))
		fromZero := t.Evaluations
		t.run(bowl, []float64{1e-12, 1e-12}, buplab.WithTarget(1e-8))
		t.requireSolved(0)
		t.require(t.Evaluations <= fromZero*3/2+2, fmt.Sprint("about the cost from zero, ", fromZero))
	})
}

func TestHugePenalty(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 {
			if x[0] > 1.5 {
				return 1e200
			}
			return bowl(x)
		}, []float64{0.9, 0})
		t.requireSolved(0)
		t.require(!slices.ContainsFunc(t.points, func(x []float64) bool { return math.IsNaN(0 * (x[0] + x[1])) }), "finite points")
	})
}

func TestRegionThatFails(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		for _, failure := range []error{nil, errors.New("no mesh")} {
			failedAt := map[[2]float64]int{}
			// The mirror image makes sure that a first design meets the region.
			for _, sign := range []float64{1, -1} {
				clear(failedAt)
				t.try(t.Context(), func(x []float64) (float64, error) {
					if sign*x[0] <= 0 {
						failedAt[[2]float64(x)]++
						return math.NaN(), failure
					}
					return sign*x[0] - math.Log(sign*x[0]) + square(x[1]-1), nil
				}, []float64{sign * 0.2, 0})
				t.requireSolved(1)
				t.require(t.err == nil && t.Failed == len(failedAt), "each failure counted, and tried once")
			}
		}
	})
}

func TestFailuresAtRandom(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		random := rand.New(rand.NewPCG(1, 2))
		t.run(func(x []float64) float64 {
			if random.Float64() < 0.15 {
				return math.NaN()
			}
			return bowl(x) + square(bowl(x))
		}, []float64{0, 0})
		t.requireSolved(0)
	})
}

func TestEveryPointFails(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.try(t.Context(), infallible(func([]float64) float64 { return math.NaN() }), []float64{0, 0})
		t.require(t.Status == buplab.StatusFailed && t.Evaluations <= 20 && math.IsNaN(t.F) &&
			strings.Contains(fmt.Sprint(t.err), "NaN"), "an early failure with its cause")
	})
}

func TestObjectiveOverwritesItsArgument(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		x0 := []float64{-1.2, 1}
		t.run(rosenbrock, x0, buplab.WithBudget(60))
		untouched, answer := t.points, t.X
		t.run(func(x []float64) float64 { defer clear(x); return rosenbrock(x) }, x0, buplab.WithBudget(60))
		t.require(samePoints(untouched, t.points) && slices.Equal(answer, t.X) && x0[0] == -1.2, "the same run")
	})
}

func TestTroubleInTheTwelfthCall(t *testing.T) {
	trouble := errors.New("disk full")
	forEachMethod(t, func(t *trial) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		for _, test := range []struct {
			twelfth func() error
			err     error
			status  buplab.Status
		}{
			{func() error { return buplab.Fatal(trouble) }, trouble, buplab.StatusFailed},
			{func() error { panic(trouble) }, trouble, buplab.StatusFailed},
			{func() error { cancel(); return nil }, context.Canceled, buplab.StatusStopped},
		} {
			t.try(ctx, func(x []float64) (float64, error) {
				if len(t.points) == 12 {
					return 1e9, test.twelfth()
				}
				return rosenbrock(x), nil
			}, []float64{-1.2, 1})
			t.require(errors.Is(t.err, test.err) && t.Status == test.status && t.Evaluations == 12 &&
				t.F == slices.Min(t.values) && t.F == rosenbrock(t.X), "the error and the best point")
		}
	})
}

func TestObserverStops(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{0, 0})
		for _, stopAt := range []int{1, 3, 7, t.Evaluations} {
			var last buplab.Event
			t.run(bowl, []float64{0, 0}, buplab.WithObserver(func(e buplab.Event) bool {
				last = e
				last.BestX = slices.Clone(e.BestX)
				return e.Evaluation == stopAt
			}))
			t.require(t.Status == buplab.StatusStopped && len(t.points) == stopAt && last.Evaluation == t.Evaluations &&
				last.BestF == t.F && slices.Equal(last.BestX, t.X), "status stopped, as the last event left it")
		}
	})
}

func TestStartOnABound(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 { return square(x[0] - 2) }, []float64{5}, buplab.WithBounds([]float64{0}, []float64{5}))
		t.requireSolved(0)
	})
}

func TestMinimumOnABound(t *testing.T) {
	slope := func(x []float64) float64 { return x[0] + square(x[1]-1) }
	bounds := buplab.WithBounds([]float64{0.1, math.Inf(-1)}, []float64{0.7, math.Inf(1)})
	forEachMethod(t, func(t *trial) {
		t.run(slope, []float64{0.3, 0}, bounds)
		t.requireSolved(0.1)
		t.require(!slices.ContainsFunc(t.points, func(x []float64) bool { return x[0] < 0.1 || x[0] > 0.7 }), "points inside")
		t.require(len(t.Warnings) == 0, "no warning")
		t.run(slope, t.X, bounds)
		t.requireSolved(0.1)
	})
}

func TestStartNearABoundIsNotMoved(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{1, -2}, buplab.WithBounds([]float64{0.999, -5}, []float64{5, 5}))
		t.require(slices.Equal(t.points[0], []float64{1, -2}), "x0 first")
	})
}

func TestEqualAndNarrowBounds(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(bowl, []float64{0, 0}, buplab.WithBounds([]float64{0, 0}, []float64{0, 0}))
		t.require(t.F == 17 && t.Evaluations == 1 && t.Status == buplab.StatusConverged, "one evaluation")
		for _, width := range []float64{0, 1e-12, 5e-324} {
			t.run(bowl, []float64{0, 0}, buplab.WithBounds([]float64{math.Inf(-1), 0}, []float64{math.Inf(1), width}))
			t.requireSolved(16)
			t.require(t.X[1] >= 0 && t.X[1] <= width, "x2 within its bounds")
		}
	})
}

func TestScalesComeFromTheBounds(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		t.run(func(x []float64) float64 { return square(1e6*x[0]-3) + square(x[1]/1000-2) },
			[]float64{5e-6, 5000}, buplab.WithBounds([]float64{0, 0}, []float64{1e-5, 1e4}))
		t.requireSolved(0)
		t.require(len(t.Warnings) == 0, "no warning")
	})
}

func TestNoiseGivesTheEstimateNotTheLuckiestDraw(t *testing.T) {
	for name, noise := range map[string]buplab.Option{"given": buplab.WithNoise(1), "auto": buplab.WithAutoNoise()} {
		t.Run(name, func(t *testing.T) {
			forEachMethod(t, func(t *trial) {
				random := rand.New(rand.NewPCG(1, 2))
				t.run(func(x []float64) float64 { return square(x[0]-1) + random.NormFloat64() }, []float64{4},
					noise, buplab.WithBudget(200))
				t.require(t.LowestF == slices.Min(t.values) && t.F > t.LowestF, "an estimate above the luckiest draw")
				t.require(math.Abs(t.X[0]-1) < 0.5 || t.method != "bup", "x near 1")
			})
		})
	}
}

func TestResumeTwice(t *testing.T) {
	forEachMethod(t, func(t *trial) {
		x0 := []float64{-1.2, 1}
		t.run(rosenbrock, x0)
		unbroken, answer := t.points, t.X

		journal := buplab.WithJournal(filepath.Join(t.TempDir(), "run.jsonl"), "rosenbrock")
		t.try(t.Context(), func(x []float64) (float64, error) {
			if len(t.points) > 30 {
				panic("killed")
			}
			return rosenbrock(x), nil
		}, x0, journal)
		t.run(rosenbrock, x0, journal)
		t.require(samePoints(unbroken[30:], t.points) && t.Replayed == 30, "the rest of the unbroken run")
		t.run(rosenbrock, x0, journal)
		t.require(len(t.points) == 0 && slices.Equal(answer, t.X) && t.Evaluations == len(unbroken), "no call")
	})
}
