package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"
)

// errOver is what a method gets in place of an evaluation once the run has ended.
var errOver = errors.New("the run is over")

// driver stands between a method and the objective. It alone counts the budget,
// converts coordinates, tells failures from values, writes the journal, calls
// the observer and keeps the best point.
type driver struct {
	ctx       context.Context
	settings  *Settings
	run       *Run
	evaluator Evaluator
	budget    int
	began     time.Time

	known        knownPoints
	lowest       int     // index in the history, or Unusable
	largest      float64 // the largest usable |f|
	firstFailure error

	evaluations, failed, replayed int
	byKind                        map[Kind]int
	idle, strays                  int
	batched, iterated             bool

	status   Status // empty until the run ends
	err      error
	warnings []string

	jobs              []job
	jobOf             []int // for each point of a request, its job or -1
	eventX, eventBest []float64
}

// Drive minimises f from x0 with a method of the caller's own assembly; package
// buplab does the same with methods by name. Once the run has begun, an error
// comes with the best point so far.
func Drive(ctx context.Context, method Method, f Objective, x0 []float64, settings Settings) (Result, error) {
	if f == nil {
		return Result{}, errors.New("the objective is nil")
	}
	workers := valueOr(settings.Workers, 1)
	if workers <= 1 || workers > maxWorkers {
		return DriveEvaluator(ctx, method, &inline{f: f}, x0, settings)
	}
	p := newPool(f, workers)
	defer close(p.todo)
	return DriveEvaluator(ctx, method, p, x0, settings)
}

// DriveEvaluator is [Drive] for a caller that runs the evaluations itself.
func DriveEvaluator(ctx context.Context, method Method, evaluator Evaluator, x0 []float64, settings Settings) (Result, error) {
	run, err := settings.newRun(method, x0)
	if err != nil {
		return Result{}, err
	}
	run.History, run.Failures = NewHistory(run.Dim), NewHistory(run.Dim)
	run.Rand = rand.New(rand.NewPCG(settings.Seed, 0x6275706c6162))
	run.Kernels.SetThreads(valueOr(settings.Threads, runtime.GOMAXPROCS(0)))
	run.Trace.Radius = run.Radius
	d := &driver{
		ctx: ctx, settings: &settings, run: run, evaluator: evaluator,
		budget: valueOr(settings.Budget, 500*(len(x0)+1)), began: time.Now(),
		known:  knownPoints{run.History, run.Failures, map[uint64]int{}},
		lowest: Unusable, byKind: map[Kind]int{},
		eventX: make([]float64, len(x0)), eventBest: make([]float64, len(x0)),
	}
	run.evaluate = d.evaluate

	d.warmStart()
	if d.findStart() {
		d.minimize(method)
	}
	return d.result(), d.err
}

func (d *driver) noisy() bool { return d.settings.Noise > 0 || d.settings.AutoNoise }

// end records why the run ends. The first reason stands, unless an error follows.
func (d *driver) end(status Status, err error) {
	if d.status == "" || status == StatusFailed && d.err == nil {
		d.status, d.err = status, err
	}
}

// checkClock ends a run that has been cancelled or is out of time.
func (d *driver) checkClock() {
	switch err := d.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		d.end(StatusTime, err)
	case err != nil:
		d.end(StatusStopped, err)
	case d.settings.TimeLimit != nil && time.Since(d.began) >= *d.settings.TimeLimit:
		d.end(StatusTime, nil)
	}
}

// warmStart puts the user's earlier evaluations in the history.
func (d *driver) warmStart() {
	outside, penalty := 0, typicalPenalty(d.settings.WarmValues)
	for i, user := range d.settings.WarmPoints {
		x, value := d.run.Space.fromUser(user), d.settings.WarmValues[i]
		if !d.settings.allows(user) || !d.admissible(x) {
			outside++
			continue
		}
		if checkValue(value, penalty) != nil {
			value = math.NaN()
		}
		if index, found := d.known.find(x); !found || !math.IsNaN(value) && (index == Unusable || d.noisy()) {
			d.remember(x, value)
		}
	}
	if outside > 0 {
		d.warnings = append(d.warnings, fmt.Sprintf("%d of the %d points of the warm start lie outside the bounds, "+
			"and were left out", outside, len(d.settings.WarmPoints)))
	}
}

// typicalPenalty is [driver.penalty] for values that come in no order.
func typicalPenalty(values []float64) float64 {
	largest := -1.0
	for _, value := range values {
		if math.Abs(value) < penaltyFloor {
			largest = max(largest, math.Abs(value))
		}
	}
	if largest < 0 {
		return absurd
	}
	return max(penaltyFloor, penaltyJump*largest)
}

// findStart gives the method a point with a value to begin from, and reports
// whether there is work left for it.
func (d *driver) findStart() bool {
	run := d.run
	x0 := run.Space.fromUser(run.Space.Start)
	d.checkTarget(KindDesign)
	index, found := d.known.find(x0)
	if !found {
		index, _ = run.Evaluate(KindDesign, x0)
	}
	d.searchNear(x0)
	if d.lowest == Unusable {
		if d.err == nil && d.status != StatusStopped && (d.status == "" || d.failed > 0) {
			d.end(StatusFailed, d.noStartError())
		}
		return false
	}
	if index == Unusable {
		index = d.lowest
	}
	run.Start = d.lowest
	run.FirstModel = d.settings.firstModel(run.Space, run.History.Value(index))
	run.KnownGradient = d.settings.Gradient != nil
	if run.Dim == 0 {
		d.end(StatusConverged, nil)
	}
	return d.status == ""
}

func (d *driver) noStartError() error {
	if d.firstFailure == nil {
		return errors.New("the warm start says that x0 and the points near it fail; choose another x0")
	}
	return fmt.Errorf("no point gave a usable value (%d tried, at and near x0); the first failure: %w",
		d.failed, d.firstFailure)
}

// searchNear tries pairs of opposite points around a start that failed, until
// one has a value.
func (d *driver) searchNear(x0 []float64) {
	direction, x := make([]float64, len(x0)), make([]float64, len(x0))
	for _, radii := range []float64{0.1, 1, 0.001, 3, 0.3, 1, 10} {
		for _, sign := range []float64{1, -1} {
			if d.lowest != Unusable || d.status != "" || len(x0) == 0 {
				return
			}
			if sign > 0 {
				for i := range direction {
					direction[i] = d.run.Rand.NormFloat64()
				}
			}
			length := math.Sqrt(d.run.Kernels.Dot(direction, direction))
			copy(x, x0)
			d.run.Kernels.Axpy(sign*radii*d.run.Radius/length, direction, x)
			d.reflectIntoBox(x)
			_, _ = d.run.Evaluate(KindDesign, x) // the driver has the outcome
		}
	}
}

// reflectIntoBox keeps x off the bounds, which is where many objectives fail.
func (d *driver) reflectIntoBox(x []float64) {
	box := d.run.Box
	for i := range box.Lower {
		nearest := min(max(x[i], box.Lower[i]), box.Upper[i])
		x[i] = nearest + (nearest - x[i])
	}
	box.Project(x)
}

func (d *driver) minimize(method Method) {
	defer func() {
		if value := recover(); value != nil {
			d.end(StatusFailed, panicError("the method or one of its parts", value))
		}
	}()
	switch err := method.Minimize(d.run); {
	case err == nil:
		d.end(StatusConverged, nil)
	case d.status != "":
		// The method only passes on what it was told.
	case d.ctx.Err() != nil:
		d.checkClock()
	default:
		d.end(StatusFailed, err)
	}
}
