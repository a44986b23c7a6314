package bup

import (
	"cmp"
	"errors"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
)

const (
	// An epoch ends early when the centre or the radius has changed this much. Both
	// limits are multiples of its length, so that a long epoch is also a patient one.
	epochReach  = 8.0  // first radii that the centre may move
	epochSpread = 10.0 // the factor by which the radius may change
	// A value is wild if it rises this many times more than the model could explain.
	// Within the resolution it takes far more: that is where the model must learn.
	wildBy, wildWithin = 30.0, 1e6
)

// localModel keeps the centre, and a model of the objective around it. It works
// in epochs: stretches of iterations with one anchor, scale and prior. Within an
// epoch each new point costs O(N²); only its beginning factorises.
type localModel struct {
	run         *core.Run
	radii       *radii
	units       *units
	priors      guard.Prior
	epochLength float64

	center    int // index in the history
	window    window
	posterior *posterior.Posterior
	model     *core.Model
	accepted  *core.Model // model, once there is one
	expired   bool        // a new epoch is due
}

func newLocalModel(m *Method, run *core.Run, radii *radii, units *units) *localModel {
	return &localModel{
		run: run, radii: radii, units: units, priors: guard.Prior{Source: m.Prior}, epochLength: m.Epoch,
		window: newWindow(m, run), model: core.NewModel(run.Dim),
		posterior: posterior.New(run, posterior.Options{Trend: m.Trend, SparseRemainder: m.SparseRemainder, Evidence: m.Evidence}),
	}
}

func (l *localModel) reset(center, oldest int) {
	l.center, l.expired, l.accepted = center, true, nil
	l.window.oldest, l.window.seen = oldest, oldest
	l.posterior.Forget()
}

// know takes up the user's gradient and Hessian, if there are any.
func (l *localModel) know(first *core.Model, knownGradient bool) {
	l.accepted, l.posterior.KnownSlope = first, knownGradient
}

func (l *localModel) fitted() bool { return l.accepted == l.model }

func (l *localModel) expire() { l.expired = true }

// centerOutcome is the best guess at the outcome at the centre.
func (l *localModel) centerOutcome() core.Outcome {
	outcome := l.run.History.Outcome(l.center)
	if l.run.Noise > 0 {
		outcome.Value = l.model.Value
	}
	return outcome
}

// update takes in the new points, moves the centre to the best of them, and
// makes the model the posterior mean's Taylor expansion there.
func (l *localModel) update() error {
	history, objective := l.run.History, &l.posterior.Objective
	first := l.window.seen
	changed := first < history.Len()
	l.takeInNewPoints()
	var err error
	if changed && l.run.Noise > 0 && !l.expired {
		err = objective.Expand(l.model, history.Point(l.center)) // to judge the new points by
	}
	if changed && err == nil {
		l.moveCenter(first)
	}
	if l.expired || l.outgrown() {
		err = l.beginEpoch(nil)
	} else if changed {
		err = objective.Expand(l.model, history.Point(l.center))
	}
	if errors.Is(err, posterior.ErrNoFit) {
		// What was carried forward has overflowed, but the points are still good.
		l.posterior.Forget()
		l.accepted = nil
		err = l.beginEpoch(nil)
	}
	if err == nil {
		l.run.Trace.Radius, l.run.Trace.Model, l.run.Trace.Prior = l.radii.radius, l.model, objective.PriorMean()
	}
	return err
}

func (l *localModel) takeInNewPoints() {
	for w := &l.window; w.seen < l.run.History.Len(); w.seen++ {
		switch {
		case l.wild(w.seen):
			w.outliers = append(w.outliers, w.seen)
		case l.expired || l.posterior.Full():
			l.expire()
		default:
			l.posterior.Add(w.seen)
		}
	}
}

// wild reports whether a point's value is so far above anything that the model
// could explain that fitting it would spoil the model nearer in.
func (l *localModel) wild(index int) bool {
	if !l.fitted() {
		return false
	}
	history, set := l.run.History, l.run.Kernels
	rise := history.Value(index) - l.model.Value
	if rise <= wildBy*l.run.Noise {
		return false
	}
	away := vec.Distance(history.Point(index), l.model.Center)
	slope := math.Sqrt(set.Dot(l.model.Gradient, l.model.Gradient))
	curvature := math.Sqrt(set.Dot(l.model.Hessian.Data, l.model.Hessian.Data))
	explained := away * (slope + away*curvature/2)
	if away > snapWithin*l.radii.resolution {
		return rise > wildBy*explained
	}
	return explained > 0 && rise > wildWithin*explained
}

// moveCenter makes the best point from first on the centre, if it is better.
func (l *localModel) moveCenter(first int) {
	history := l.run.History
	outcome := history.Outcome
	if l.run.Noise > 0 && l.fitted() {
		outcome = l.smoothedOutcome
	}
	best := outcome(l.center)
	for i := first; i < history.Len(); i++ {
		if o := outcome(i); o.Better(best) && l.run.Box.Contains(history.Point(i)) {
			l.center, best = i, o
		}
	}
}

// smoothedOutcome judges a point by the model, as far as the observation agrees.
func (l *localModel) smoothedOutcome(index int) core.Outcome {
	if index == l.center {
		return l.centerOutcome()
	}
	o, slack := l.run.History.Outcome(index), 2*l.run.Noise
	o.Value = min(max(l.model.At(l.run.History.Point(index)), o.Value-slack), o.Value+slack)
	return o
}

// outgrown reports whether the centre or the radius has left the epoch behind.
func (l *localModel) outgrown() bool {
	scale, radius, spread := l.posterior.Scale(), l.radii.radius, epochSpread*l.epochLength
	moved := vec.Distance(l.run.History.Point(l.center), l.posterior.Anchor()) > epochReach*l.epochLength*scale
	return moved || radius < scale/spread || radius > spread*scale
}

// beginEpoch asks for a prior at the centre and fits it to set, or to the
// nearest points if set is nil.
func (l *localModel) beginEpoch(set []int) error {
	p, radius := l.posterior, l.radii.radius
	if l.fitted() {
		p.WeighEvidence()
		if factors := l.units.evenOut(l.model.Hessian); factors != nil {
			l.rescale(factors)
		}
	}
	prior, err := l.priors.At(l.run, l.center, radius, l.accepted, cmp.Or(p.Scale(), radius))
	if err != nil {
		return err
	}
	center := l.run.History.Point(l.center)
	p.SetPrior(prior, center, radius)
	if set == nil {
		set = l.window.around(l.center, radius, l.fitted())
	}
	room := max(int(l.epochLength*float64(l.run.Dim)), l.run.Workers)
	if l.accepted == nil {
		room = 0 // a prior that knows nothing lasts one step
	}
	if err := p.Refit(set, room); err != nil {
		return err
	}
	l.accepted, l.expired = l.model, false
	return p.Objective.Expand(l.model, center)
}

// rescale multiplies each variable's unit by about its factor.
func (l *localModel) rescale(factors []float64) {
	l.units.multiply(factors)
	l.expire()
	if l.accepted == nil {
		return
	}
	for i, factor := range factors {
		l.accepted.Center[i] /= factor
		l.accepted.Gradient[i] *= factor
		row := l.accepted.Hessian.Row(i)
		for j := range row {
			row[j] *= factor * factors[j]
		}
	}
}
