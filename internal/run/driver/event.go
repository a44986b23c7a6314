package driver

import (
	"cmp"
	"math"

	"github.com/buplab/buplab/framework"
)

// Event is package buplab's Event, which documents the fields.
type Event struct {
	Evaluation, Failed                     int
	Kind                                   framework.Kind
	X                                      []float64
	F                                      float64
	Err                                    error
	Replayed                               bool
	BestX                                  []float64
	BestF                                  float64
	Violation, BestViolation               float64
	Iteration                              int
	Radius                                 float64
	Ratio, LambdaMin, KappaGeo, PriorError float64
	Trust, ErrorRatio                      float64
}

// notify tells the observer of a job that has just entered the history.
func (d *driver) notify(j *job) {
	trace, best := d.run.Trace, d.answer(d.eventBest)
	event := Event{
		Evaluation: d.evaluations, Failed: d.failed, Kind: j.kind,
		X: d.scratch, F: j.outcome.Value, Err: j.err, Replayed: j.replayed,
		BestX: d.eventBest, BestF: best.Value,
		Violation: d.outputs.violation(j.outcome), BestViolation: d.outputs.violation(best),
		Iteration: trace.Iteration, Radius: trace.Radius,
		Ratio: math.NaN(), LambdaMin: math.NaN(), KappaGeo: math.NaN(), PriorError: math.NaN(),
		Trust: math.NaN(), ErrorRatio: math.NaN(),
	}
	d.domain.toUser(event.X, d.run.Space, j.point)
	if trace.LambdaMin != 0 {
		event.LambdaMin, event.KappaGeo = trace.LambdaMin, trace.KappaGeo
	}
	if trace.Trusts {
		event.Trust, event.ErrorRatio = trace.Trust, cmp.Or(trace.ErrorRatio, math.NaN())
	}
	if trace.Prior != nil {
		event.PriorError = trace.Prior.At(j.point) - j.outcome.Value
	}
	if model := trace.Model; model != nil && j.kind == framework.KindTrial {
		centerValue := model.Value
		if i, found := d.known.find(model.Center); found && i != framework.Unusable && !d.noisy() {
			centerValue = d.run.History.Value(i)
		}
		event.Ratio = (centerValue - j.outcome.Value) / (model.Value - model.At(j.point))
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
