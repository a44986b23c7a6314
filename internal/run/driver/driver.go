// Package driver stands between a method and the objective. It alone counts the
// budget, converts coordinates, tells failures from values, writes the journal,
// calls the observer and keeps the best point.
package driver

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
)

// errOver is what a method gets in place of an evaluation once the run has ended.
var errOver = errors.New("the run is over")

var errNilObjective = errors.New("the objective is nil")

// driver is the state of one run.
type driver struct {
	plan
	ctx       context.Context
	evaluator Evaluator
	budget    int
	began     time.Time
	journal   *journal.Writer  // nil if there is none
	stored    []journal.Record // yet to be replayed

	known        knownPoints
	lowest       int               // index in the history, or Unusable
	best         framework.Outcome // of that point
	bestUser     []float64         // and its variables
	digits       digits
	startValue   float64
	firstChange  float64 // the size of the best values during the design
	largest      float64 // the largest usable |f|
	firstFailure error

	evaluations, failed, replayed int
	byKind                        map[framework.Kind]int
	idle, strays                  int
	cheap                         cheapCalls
	trust                         trustTally
	batched, iterated             bool

	status Status // empty until the run ends
	err    error

	jobs               []job
	jobOf              []int // for each point of a request, its job or -1
	scratch, eventBest []float64
}

// Drive minimises f from x0. Once the run has begun, an error comes with the
// best point so far.
func Drive(ctx context.Context, method framework.Method, f Objective, x0 []float64, settings Settings) (Result, error) {
	if f == nil {
		return Result{}, errNilObjective
	}
	if settings.Residuals || settings.Outputs != nil {
		return Result{}, errors.New("the objective gives one value; for residuals or outputs, call LeastSquares or MinimizeOutputs")
	}
	return driveFunction(ctx, method, f.function(), x0, settings)
}

// DriveOutputs is [Drive] for an objective that gives several numbers.
func DriveOutputs(ctx context.Context, method framework.Method, f VectorObjective, x0 []float64, settings Settings) (Result, error) {
	if f == nil {
		return Result{}, errNilObjective
	}
	return driveFunction(ctx, method, f.function(), x0, settings)
}

func driveFunction(ctx context.Context, method framework.Method, f function, x0 []float64, settings Settings) (Result, error) {
	workers := valueOr(settings.Workers, 1)
	if workers <= 1 || workers > maxWorkers {
		return DriveEvaluator(ctx, method, &inline{f: f}, x0, settings)
	}
	p := newPool(f, workers)
	defer close(p.todo)
	return DriveEvaluator(ctx, method, p, x0, settings)
}

// DriveEvaluator is [Drive] for a caller that runs the evaluations itself.
func DriveEvaluator(ctx context.Context, method framework.Method, evaluator Evaluator, x0 []float64, settings Settings) (Result, error) {
	plan, err := settings.plan(method, x0)
	if err != nil {
		return Result{}, err
	}
	writer, err := plan.openJournal(x0)
	if err != nil {
		return Result{}, err
	}
	if writer != nil {
		defer writer.Close() //nolint:errcheck // every record has been synced
		plan.adoptKernels(writer.Header.Kernels)
	}
	began := time.Now()
	for {
		d := newDriver(*plan)
		d.ctx, d.evaluator, d.journal, d.began = ctx, evaluator, writer, began
		d.drive(method)
		if d.status == statusDiverged {
			plan.warnings = append(plan.warnings, d.err.Error())
			continue
		}
		result := d.result()
		if writer != nil {
			conclude(writer, &result)
		}
		return result, d.err
	}
}

func newDriver(p plan) *driver {
	run, n := new(*p.run), len(p.domain.start)
	run.History, run.Failures = framework.NewHistory(run.Dim), framework.NewHistory(run.Dim)
	run.Seed, run.Rand = p.settings.Seed, rand.New(rand.NewPCG(p.settings.Seed, 0x6275706c6162))
	run.Kernels.SetThreads(valueOr(p.settings.Threads, runtime.GOMAXPROCS(0)))
	run.Trace.Radius = run.Radius
	p.run = run
	d := &driver{
		plan: p, budget: valueOr(p.settings.Budget, 500*(n+1)),
		known:  knownPoints{run.History, run.Failures, run.Space.Scale, map[uint64]int{}},
		lowest: framework.Unusable, best: failed(), bestUser: slices.Clone(p.domain.start),
		byKind:  map[framework.Kind]int{},
		scratch: make([]float64, n), eventBest: make([]float64, n),
	}
	run.EvaluateAll, run.Rescale = d.evaluate, d.rescale
	if p.settings.Cheap != nil {
		run.Cheap = d.callCheap
	}
	return d
}

func (d *driver) drive(method framework.Method) {
	unchecked := d.warmStart()
	if d.journal != nil {
		d.resume()
	}
	d.checkWarmStart(unchecked)
	if d.findStart() {
		d.minimize(method)
	}
	// What the journal has beyond this run's end was paid for too, but an
	// observer that stops the run has seen all that the result may hold.
	if d.status != StatusStopped || d.err != nil {
		d.absorb(d.stored)
	}
	if d.status == StatusConverged && d.best.Violation > 0 {
		d.status = StatusInfeasible
	}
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

func (d *driver) minimize(method framework.Method) {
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
