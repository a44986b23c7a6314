package driver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/driver"
)

// scripted is a method that can do anything, and does what its function says.
type scripted func(run *framework.Run) error

func (scripted) Abilities() framework.Abilities {
	return framework.Abilities{Bounds: true, Noise: true, AutoNoise: true, Restarts: true, FirstModel: true}
}

func (s scripted) Minimize(run *framework.Run) error { return s(run) }

// compassSearch polls all 2n neighbours at once, and halves its step if none is lower.
func compassSearch(run *framework.Run) error {
	center := run.Start
	kinds, indices := slices.Repeat([]framework.Kind{framework.KindTrial}, 2*run.Dim), make([]int, 2*run.Dim)
	for step := run.Radius; step > run.FinalRadius; {
		var points [][]float64
		for i := range 2 * run.Dim {
			x := slices.Clone(run.History.Point(center))
			x[i/2] += step * float64(1-2*(i%2))
			run.Box.Project(x)
			points = append(points, x)
		}
		if err := run.EvaluateAll(kinds, points, indices); err != nil {
			return err
		}
		before := center
		for _, i := range indices {
			if i != framework.Unusable && run.History.Value(i) < run.History.Value(center) {
				center = i
			}
		}
		if center == before {
			step /= 2
		}
	}
	return nil
}

func offsetBowl(x []float64) (float64, error) {
	sum := 0.0
	for i, v := range x {
		sum += (v - 0.3*float64(i+1)) * (v - 0.3*float64(i+1))
	}
	return sum, nil
}

func TestDriveMapsScalesAndFixedVariables(t *testing.T) {
	settings := driver.Settings{Lower: []float64{-100, 2, 0}, Upper: []float64{100, 2, 0.5}}
	result, err := driver.Drive(t.Context(), scripted(compassSearch), offsetBowl, []float64{7, 2, 0.1}, settings)
	if err != nil || result.Status != driver.StatusConverged {
		t.Fatalf("status %q, error %v", result.Status, err)
	}
	if math.Abs(result.X[0]-0.3) > 1e-6 || result.X[1] != 2 || result.X[2] != 0.5 {
		t.Errorf("x = %v, want (0.3, 2, 0.5)", result.X)
	}
}

func drive(t *testing.T, method scripted, f driver.Objective, x0 []float64, settings driver.Settings) driver.Result {
	t.Helper()
	result, err := driver.Drive(t.Context(), method, f, x0, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// askFor returns a method that evaluates points of one variable in turn, and
// stores their indices.
func askFor(indices *[]int, points ...float64) scripted {
	return func(run *framework.Run) error {
		for _, x := range points {
			index, err := run.Evaluate(framework.KindTrial, []float64{x})
			if err != nil {
				return err
			}
			*indices = append(*indices, index)
		}
		return nil
	}
}

func identity(x []float64) (float64, error) { return x[0], nil }

func TestDriveDefaults(t *testing.T) {
	inf := math.Inf(1)
	for name, test := range map[string]struct {
		x0       []float64
		settings driver.Settings
		scale    []float64
		radius   float64
		restarts bool
	}{
		"plain":          {[]float64{1e-12, 3}, driver.Settings{}, []float64{1, 1}, 1, false},
		"large start":    {[]float64{-500, 3}, driver.Settings{Budget: new(9)}, []float64{1, 1}, 50, true},
		"given scale":    {[]float64{500, 3}, driver.Settings{Scale: []float64{1000, 0.3}}, []float64{1024, 0.25}, 1, false},
		"from bounds":    {[]float64{500, 30}, driver.Settings{Lower: []float64{0, 0}, Upper: []float64{640, inf}}, []float64{128, 1}, 3, false},
		"distant bounds": {[]float64{1}, driver.Settings{Lower: []float64{-1e20}, Upper: []float64{1e20}}, []float64{1}, 1, false},
		"no restarts":    {[]float64{1}, driver.Settings{Target: new(-1.0), Restarts: new(false)}, []float64{1}, 1, false},
	} {
		var run *framework.Run
		drive(t, func(r *framework.Run) error { run = r; return nil }, offsetBowl, test.x0, test.settings)
		if !slices.Equal(run.Space.Scale, test.scale) || run.Radius != test.radius || run.Restarts != test.restarts {
			t.Errorf("%s: scale %v, radius %v, restarts %v", name, run.Space.Scale, run.Radius, run.Restarts)
		}
	}
}

func TestKnownPointsCostNothingUnlessNoisy(t *testing.T) {
	failAtTwo := func(x []float64) (float64, error) { return 1 / (x[0] - 2), nil }
	for noise, want := range map[float64][]int{0: {1, -1, 0, 1, -1}, 0.1: {1, -1, 2, 3, -1}} {
		var indices []int
		method := askFor(&indices, 1, 2, math.Copysign(0, -1), 1, 2)
		result := drive(t, method, failAtTwo, []float64{0}, driver.Settings{Noise: noise})
		if !slices.Equal(indices, want) || result.Failed != 1 {
			t.Errorf("noise %v: indices %v and %d failures, want %v and 1", noise, indices, result.Failed, want)
		}
	}
}

func TestAPointTwiceInOneBatchIsPaidForOnce(t *testing.T) {
	indices := make([]int, 3)
	result := drive(t, func(run *framework.Run) error {
		return run.EvaluateAll(slices.Repeat([]framework.Kind{framework.KindRepair}, 3), [][]float64{{1}, {2}, {1}}, indices)
	}, identity, []float64{0}, driver.Settings{})
	if !slices.Equal(indices, []int{1, 2, 1}) || result.ByKind[framework.KindRepair] != 2 {
		t.Errorf("indices %v, counts %v", indices, result.ByKind)
	}
}

func TestAbsurdValuesFail(t *testing.T) {
	for _, test := range []struct {
		first, second float64
		failed        int
	}{{1, 1e18, 0}, {1, 1e20, 1}, {1e9, 1e20, 0}, {1e140, 1e150, 1}, {1, -1e30, 0}, {1, -1e150, 1}} {
		result := drive(t, askFor(new([]int), test.second), identity, []float64{test.first}, driver.Settings{Radius: new(1.0)})
		if result.Failed != test.failed {
			t.Errorf("%v after %v: %d failed, want %d", test.second, test.first, result.Failed, test.failed)
		}
	}
}

func TestAMethodWithNothingNewToAskIsEnded(t *testing.T) {
	for x, want := range map[float64]driver.Status{0: driver.StatusConverged, -1: driver.StatusFailed, math.Inf(1): driver.StatusFailed} {
		result, _ := driver.Drive(t.Context(), scripted(func(run *framework.Run) error {
			for {
				if _, err := run.Evaluate(framework.KindTrial, []float64{x}); err != nil {
					return err
				}
			}
		}), identity, []float64{0}, driver.Settings{Lower: []float64{0}})
		if result.Status != want || result.Evaluations != 1 {
			t.Errorf("asking for %v: %s after %d evaluations, want %s after 1", x, result.Status, result.Evaluations, want)
		}
	}
}

func TestAFailedStartIsSteppedAwayFrom(t *testing.T) {
	logarithm := func(x []float64) (float64, error) { return x[0] - math.Log(x[0]), nil }
	if result := drive(t, compassSearch, logarithm, []float64{-0.5}, driver.Settings{}); math.Abs(result.X[0]-1) > 1e-6 {
		t.Errorf("x = %v, want 1", result.X)
	}
}

func TestAPanicInAPartKeepsTheBestPoint(t *testing.T) {
	result, err := driver.Drive(t.Context(), scripted(func(*framework.Run) error { panic("broken prior") }),
		identity, []float64{3}, driver.Settings{})
	if result.Status != driver.StatusFailed || result.F != 3 || !strings.Contains(fmt.Sprint(err), "broken prior") {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestWorkersTimingChangesNothing(t *testing.T) {
	history := func(settings driver.Settings) (values []float64) {
		settings.Observer = func(e driver.Event) bool { values = append(values, e.F); return false }
		drive(t, compassSearch, func(x []float64) (float64, error) {
			for range rand.IntN(20) {
				runtime.Gosched()
			}
			return offsetBowl(x)
		}, make([]float64, 6), settings)
		return values
	}
	if one, four := history(driver.Settings{Budget: new(101)}), history(driver.Settings{Budget: new(101), Workers: new(4)}); !slices.Equal(one, four) {
		t.Errorf("one worker saw %v, four %v", one, four)
	}
	withTarget := driver.Settings{Target: new(0.5), Workers: new(4)}
	for first, i := history(withTarget), 0; i < 20; i++ {
		if again := history(withTarget); !slices.Equal(first, again) {
			t.Fatalf("the run to a target took %d evaluations, then %d", len(first), len(again))
		}
	}
}

func TestTheTimeLimitKeepsTheEvaluationUnderWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := func(x []float64) (float64, error) { time.Sleep(time.Hour); return -x[0], nil }
		result := drive(t, compassSearch, slow, []float64{0}, driver.Settings{TimeLimit: new(90 * time.Minute)})
		if result.Status != driver.StatusTime || result.Evaluations != 2 || result.F != -1 {
			t.Errorf("%+v", result)
		}
	})
}

func TestALuckyDrawDoesNotMeetTheTarget(t *testing.T) {
	result := drive(t, func(run *framework.Run) error {
		run.Estimate = &framework.Model{Center: []float64{4}, Value: 3}
		return askFor(new([]int), -1)(run)
	}, identity, []float64{5}, driver.Settings{Noise: 1, Target: new(0.0)})
	if result.Status != driver.StatusConverged || result.X[0] != 4 || result.F != 3 || result.LowestF != -1 {
		t.Errorf("%+v", result)
	}
}

func TestEventsCompareTheModelsWithTheValue(t *testing.T) {
	var last driver.Event
	drive(t, func(run *framework.Run) error {
		model, prior := framework.NewModel(1), framework.NewModel(1)
		model.Gradient[0], prior.Value = 4, 7
		run.Trace = framework.Trace{Iteration: 3, Radius: 2, LambdaMin: 0.5, KappaGeo: 40, Model: model, Prior: prior}
		return askFor(new([]int), -2)(run)
	}, identity, []float64{0}, driver.Settings{Observer: func(e driver.Event) bool { last = e; return false }})
	if last.Iteration != 3 || last.Radius != 2 || last.LambdaMin != 0.5 || last.KappaGeo != 40 || last.Ratio != 0.25 || last.PriorError != 9 {
		t.Errorf("%+v", last)
	}
}

func TestKnowledgeArrivesInSolverCoordinates(t *testing.T) {
	var run *framework.Run
	result := drive(t, func(r *framework.Run) error { run = r; return nil }, identity, []float64{8, 1}, driver.Settings{
		Lower: []float64{0, 1}, Upper: []float64{20, 1}, Gradient: []float64{3, 9}, Hessian: [][]float64{{5, 9}, {9, 9}},
		WarmPoints: [][]float64{{8, 1}, {4, 1}, {4, 1}, {12, 1}, {-4, 1}, {4, 2}},
		WarmValues: []float64{8, 4, 4, 1e30, -4, 0},
	})
	if m := run.FirstModel; m.Center[0] != 2 || m.Value != 8 || m.Gradient[0] != 12 || m.Hessian.At(0, 0) != 80 {
		t.Errorf("first model %+v", m)
	}
	if run.History.Len() != 2 || run.Failures.Len() != 1 || run.History.Point(run.Start)[0] != 1 {
		t.Errorf("history %+v, failures %+v, start %d", run.History, run.Failures, run.Start)
	}
	if result.Evaluations != 0 || len(result.Warnings) != 1 || !strings.HasPrefix(result.Warnings[0], "2 of the 6") {
		t.Errorf("%+v", result)
	}
}

func BenchmarkDriver(b *testing.B) {
	b.ReportAllocs()
	x := make([]float64, 10)
	const perRun = 5000
	for b.Loop() {
		_, _ = driver.Drive(b.Context(), scripted(func(run *framework.Run) (err error) {
			for ; err == nil; x[0]++ {
				_, err = run.Evaluate(framework.KindTrial, x)
			}
			return err
		}), identity, make([]float64, 10), driver.Settings{Budget: new(perRun)})
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*perRun), "ns/evaluation")
}
