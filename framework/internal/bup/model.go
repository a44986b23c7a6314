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
	epochSpread = 20.0 // the factor by which the radius may change
)

// localModel keeps the centre, and a model of the objective around it. It works
// in epochs: stretches of iterations with one anchor, scale and prior. Within an
// epoch each new point costs O(N²); only its beginning factorises.
type localModel struct {
	run         *core.Run
	radii       *radii
	units       *units
	priors      priors
	epochLength float64
	epochShare  float64 // the points that an epoch appends, over those that it begins with

	center    int // index in the history
	window    window
	progress  progress
	surrogate surrogate
	trust     trust
	model     *core.Model
	accepted  *core.Model // model, once there is one
	expired   bool        // a new epoch is due
}

func newLocalModel(m *Method, run *core.Run, radii *radii, units *units) *localModel {
	options := posterior.Options{Trend: m.Trend, SparseRemainder: m.SparseRemainder, Evidence: m.Evidence}
	l := &localModel{
		run: run, radii: radii, units: units, epochLength: m.Epoch, epochShare: m.Epoch / float64(m.Window),
		window: newWindow(m, run), model: core.NewModel(run.Dim),
		priors: priors{run: run, own: guard.Prior{Source: m.Prior}, fallback: guard.Prior{Source: m.Fallback}, given: run.FirstModel},
		trust:  trust{run: run, options: options},
	}
	l.progress.local = l
	if severalOutputs(run) || run.Cheap != nil {
		l.surrogate = newOutputs(run, options, m.Subproblem)
	} else {
		l.surrogate = newQuadratic(run, options, m.Subproblem, &l.trust, m.Epoch)
	}
	return l
}

func severalOutputs(run *core.Run) bool { return run.Residuals > 0 || len(run.Equalities) > 0 }

// reset begins a descent. What the user knows of the start serves the first alone.
func (l *localModel) reset(center, oldest int) {
	if oldest > 0 {
		l.priors.given = nil
	}
	l.center, l.expired, l.accepted = center, true, l.priors.given
	l.window.oldest, l.window.seen = oldest, oldest
	l.surrogate.forget()
	l.surrogate.reset()
	l.progress.reset(l.run.History.Value(center))
}

// knowledge says what a trusted prior makes it needless to probe for.
type knowledge struct{ slope, curvature bool }

func (l *localModel) knowledge() (knowledge, error) {
	_, claim, err := l.priors.at(l.center, l.radii.radius, l.accepted, l.radii.radius)
	if claim == nil {
		return knowledge{}, err
	}
	return knowledge{slope: posterior.ClaimsSlope(*claim, l.run.Dim), curvature: true}, err
}

// withdrawTrust goes on without a prior's slope, and reports whether one was in use.
func (l *localModel) withdrawTrust() bool {
	revoked := l.trust.revoke()
	if revoked {
		l.doubtProgress()
	}
	return revoked
}

// doubtProgress forgets the signs that the descent was over.
func (l *localModel) doubtProgress() {
	l.progress.reset(l.progress.first)
	l.expire()
}

func (l *localModel) posterior() *posterior.Posterior { return l.surrogate.posterior() }

func (l *localModel) fitted() bool { return l.accepted == l.model }

func (l *localModel) expire() { l.expired = true }

// standing is the best guess at the outcome at the centre.
func (l *localModel) standing() core.Outcome {
	outcome := l.run.History.Outcome(l.center)
	if l.run.Noise > 0 {
		outcome.Value = l.model.Value
	}
	return outcome
}

// centerOutcome is that, as the loop compares it.
func (l *localModel) centerOutcome() core.Outcome { return l.surrogate.judge(l.standing()) }

// outcome returns that of a point, as the loop compares it.
func (l *localModel) outcome(index int) core.Outcome {
	return l.surrogate.judge(l.run.History.Outcome(index))
}

// update takes in the new points, moves the centre to the best of them, and
// makes the model the posterior mean's Taylor expansion there.
func (l *localModel) update() error {
	history := l.run.History
	first := l.window.seen
	changed := first < history.Len()
	l.takeInNewPoints()
	var err error
	if changed && l.run.Noise > 0 && !l.expired {
		err = l.surrogate.expand(l.model, l.center) // to judge the new points by
	}
	if changed && err == nil {
		l.moveCenter(first)
	}
	if l.expired || l.outgrown() {
		err = l.beginEpoch(nil)
	} else if changed {
		err = l.surrogate.expand(l.model, l.center)
	}
	if errors.Is(err, posterior.ErrNoFit) {
		// What was carried forward has overflowed, but the points are still good.
		l.surrogate.forget()
		l.accepted = nil
		err = l.beginEpoch(nil)
	}
	if err == nil {
		l.run.Trace.Radius = l.radii.radius
		l.surrogate.trace(&l.run.Trace)
	}
	return err
}

func (l *localModel) takeInNewPoints() {
	for w := &l.window; w.seen < l.run.History.Len(); w.seen++ {
		if l.fitted() {
			predicted := l.surrogate.judge(l.surrogate.predict(l.run.History.Point(w.seen)))
			l.progress.noteMiss(math.Abs(l.outcome(w.seen).Value - predicted.Value))
			l.trust.score(w.seen)
		}
		switch {
		case l.wild(w.seen):
			w.outliers = append(w.outliers, w.seen)
		case l.expired || l.posterior().Full():
			l.expire()
		default:
			l.surrogate.add(w.seen)
		}
	}
}

// moveCenter makes the best point from first on the centre, if it is better.
func (l *localModel) moveCenter(first int) {
	history := l.run.History
	outcome := l.outcome
	if l.run.Noise > 0 && l.fitted() {
		outcome = l.smoothedOutcome
	}
	best := outcome(l.center)
	for i := first; i < history.Len(); i++ {
		if o := outcome(i); o.Better(best) {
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
	o.Value = min(max(l.surrogate.predict(l.run.History.Point(index)).Value, o.Value-slack), o.Value+slack)
	return l.surrogate.judge(o)
}

// outgrown reports whether the centre or the radius has left the epoch behind.
func (l *localModel) outgrown() bool {
	scale, radius, spread := l.posterior().Scale(), l.radii.radius, epochSpread*l.epochLength
	reach := epochReach * l.epochLength * scale
	if l.trust.believed() {
		reach = 0 // a trusted prior has news at each centre
	}
	moved := vec.Distance(l.run.History.Point(l.center), l.posterior().Anchor()) > reach
	return moved || radius < scale/spread || radius > spread*scale
}

// beginEpoch asks for a prior at the centre and fits it to set, or to the
// nearest points if set is nil.
func (l *localModel) beginEpoch(set []int) (err error) {
	if l.fitted() {
		if factors := l.units.evenOut(l.model, l.radii.radius); factors != nil {
			l.rescale(factors)
		}
	}
	e := epoch{center: l.run.History.Point(l.center), radius: l.radii.radius, set: set}
	if e.prior, e.claim, err = l.priors.at(l.center, e.radius, l.accepted, cmp.Or(l.posterior().Scale(), e.radius)); err != nil {
		return err
	}
	if set == nil {
		e.set = l.window.around(l.center, e.radius, l.fitted())
	}
	// A prior that knows nothing lasts one step.
	if l.accepted != nil {
		e.room = max(int(l.epochShare*float64(len(e.set))), l.run.Workers)
	}
	if err := l.surrogate.fit(e); err != nil {
		return err
	}
	l.accepted, l.expired = l.model, false
	l.window.forgetResiduals(e.set)
	return l.surrogate.expand(l.model, l.center)
}

// rescale multiplies each variable's unit by about its factor.
func (l *localModel) rescale(factors []float64) {
	l.units.multiply(factors)
	l.expire()
	if l.fitted() {
		rescaleModel(l.model, factors)
	}
	if l.priors.given != nil {
		rescaleModel(l.priors.given, factors)
	}
}
