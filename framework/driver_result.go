package framework

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Status says why a run ended.
type Status string

// The reasons for which a run ends.
const (
	StatusConverged Status = "converged" // the method can make no more progress
	StatusTarget    Status = "target"    // the target was reached
	StatusBudget    Status = "budget"    // the budget is spent
	StatusTime      Status = "time"      // the time limit, or the context's deadline, has passed
	StatusStopped   Status = "stopped"   // the observer asked, or the context was cancelled
	StatusFailed    Status = "failed"    // an error ended the run, or no point gave a value
)

// Result is the outcome of a run, in the user's variables.
type Result struct {
	// X is the best point and F its value. Under noise they are the estimated
	// minimiser and the estimate of the objective there. If no point gave a
	// value, X is the start and F is NaN.
	X []float64
	F float64
	// LowestF is the lowest value seen, and LowestX its point. They differ from
	// F and X only under noise, where they are the luckiest draw.
	LowestX []float64
	LowestF float64
	// Status is empty if the run was refused before it began.
	Status Status
	// Evaluations counts what was paid for, and ByKind splits it as in (26). Of
	// these, Failed gave no usable value and Replayed came from the journal.
	Evaluations, Failed, Replayed int
	ByKind                        map[Kind]int
	// Noise is the standard deviation that was given or estimated, or zero.
	Noise float64
	// Method and Kernels name what did the work.
	Method, Kernels string
	// Warnings are sentences for the user to read.
	Warnings []string
}

// Event describes one evaluation to an observer, which must copy a slice that
// it wants to keep.
type Event struct {
	// Evaluation counts from 1. Failed counts the failures so far.
	Evaluation, Failed int
	Kind               Kind
	// X is the point and F its value. If it failed, F is NaN and Err says why.
	X   []float64
	F   float64
	Err error
	// Replayed is true if the value came from the journal.
	Replayed bool
	// BestX and BestF are the X and F of the [Result] if the run ended now.
	BestX []float64
	BestF float64

	// Iteration and Radius are the loop's when it asked for the point.
	Iteration int
	Radius    float64
	// Ratio is actual over predicted decrease (24), LambdaMin the certificate
	// (50), and PriorError the prior's prediction minus F. Each is NaN where the
	// method has none.
	Ratio, LambdaMin, PriorError float64
}

// answer writes the current best point to user, and returns its value.
func (d *driver) answer(user []float64) float64 {
	estimate := d.run.Estimate
	if d.noisy() && estimate != nil && d.admissible(estimate.Center) && math.Abs(estimate.Value) < absurd {
		d.settings.toUser(user, d.run.Space, estimate.Center)
		return estimate.Value
	}
	return d.lowestSeen(user)
}

func (d *driver) lowestSeen(user []float64) float64 {
	if d.lowest == Unusable {
		copy(user, d.run.Space.Start)
		return math.NaN()
	}
	d.settings.toUser(user, d.run.Space, d.run.History.Point(d.lowest))
	return d.run.History.Value(d.lowest)
}

// notify tells the observer of a job that has just entered the history.
func (d *driver) notify(j *job) {
	trace := d.run.Trace
	event := Event{
		Evaluation: d.evaluations, Failed: d.failed, Kind: j.kind,
		X: d.scratch, F: j.value, Err: j.err, Replayed: j.replayed,
		BestX: d.eventBest, BestF: d.answer(d.eventBest),
		Iteration: trace.Iteration, Radius: trace.Radius,
		Ratio: math.NaN(), LambdaMin: math.NaN(), PriorError: math.NaN(),
	}
	d.settings.toUser(event.X, d.run.Space, j.point)
	if trace.LambdaMin != 0 {
		event.LambdaMin = trace.LambdaMin
	}
	if trace.Prior != nil {
		event.PriorError = trace.Prior.At(j.point) - j.value
	}
	if model := trace.Model; model != nil && j.kind == KindTrial {
		centerValue := model.Value
		if i, found := d.known.find(model.Center); found && i != Unusable && !d.noisy() {
			centerValue = d.run.History.Value(i)
		}
		event.Ratio = (centerValue - j.value) / (model.Value - model.At(j.point))
	}

	defer func() {
		if value := recover(); value != nil {
			d.end(StatusFailed, panicError("the observer", value))
		}
	}()
	if d.settings.Observer(event) {
		d.end(StatusStopped, nil)
	}
}

func (d *driver) result() Result {
	n := len(d.run.Space.Start)
	result := Result{
		X: make([]float64, n), LowestX: make([]float64, n), Status: d.status,
		Evaluations: d.evaluations, Failed: d.failed, Replayed: d.replayed, ByKind: maps.Clone(d.byKind),
		Noise: d.run.Noise, Kernels: d.run.Kernels.Name(), Warnings: slices.Concat(d.warnings, d.diagnose()),
	}
	result.F, result.LowestF = d.answer(result.X), d.lowestSeen(result.LowestX)
	return result
}

// diagnose returns the warnings that only the whole run can give.
func (d *driver) diagnose() []string {
	var warnings []string
	if sigma := d.run.SuspectedNoise; sigma > 0 && !d.noisy() {
		warnings = append(warnings, fmt.Sprintf("the run stalled on what looks like noise of standard deviation %.2g; "+
			"try --noise auto (WithAutoNoise in Go)", sigma))
	}
	if d.strays > 0 {
		warnings = append(warnings, fmt.Sprintf("the method asked for %d points that were outside the bounds "+
			"or not finite; they were not evaluated", d.strays))
	}
	if d.run.Workers > 1 && !d.batched && d.iterated {
		warnings = append(warnings, "this method asked for one point at a time, so the other workers were idle")
	}
	if d.lowest != Unusable && d.run.History.Value(d.lowest) < -1e-10*absurd {
		warnings = append(warnings, "the objective seems to fall without limit; check its sign, or set bounds")
	}
	return warnings
}
