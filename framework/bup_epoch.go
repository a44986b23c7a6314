package framework

import (
	"cmp"
	"errors"

	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

// An epoch ends early when the centre or the radius has changed this much. Both
// limits are multiples of its length, so that a long epoch is also a patient one.
const (
	epochReach  = 8.0  // first radii that the centre may move
	epochSpread = 10.0 // the factor by which the radius may change
)

// epoch is a stretch of iterations with one anchor, scale and prior. Within it
// each new point costs O(N²); only its beginning factorises.
type epoch struct {
	posterior softPosterior
	model     *Model
	accepted  *Model // model, once there is one
	oldest    int    // the first point of the history that this descent may use
	seen      int    // how much of the history the posterior has been offered
	outliers  []int  // points kept out of the model, ascending
	stale     bool   // a new epoch is due

	window     []int
	candidates []nearest.Point
}

// updateModel takes in the new points, moves the centre to the best of them,
// and makes the model the posterior mean's Taylor expansion there.
func (d *descent) updateModel() error {
	history, p := d.run.History, &d.posterior
	first := d.seen
	changed := first < history.Len()
	for ; d.seen < history.Len(); d.seen++ {
		if d.wild(d.seen) {
			d.outliers = append(d.outliers, d.seen)
		} else if d.stale = d.stale || p.full(); !d.stale {
			p.add(d.seen)
		}
	}
	var err error
	if changed && d.run.Noise > 0 && !d.stale {
		err = p.expand(d.model, history.Point(d.center)) // to judge the new points by
	}
	if changed && err == nil {
		d.moveCenter(first)
	}
	center := history.Point(d.center)
	reach, spread := epochReach*d.Epoch, epochSpread*d.Epoch
	if d.stale || vec.Distance(center, p.anchor) > reach*p.scale || d.radius < p.scale/spread || d.radius > spread*p.scale {
		err = d.beginEpoch(nil)
	} else if changed {
		err = p.expand(d.model, center)
	}
	if errors.Is(err, errNoFit) {
		// What was carried forward has overflowed, but the points are still good.
		p.forget()
		d.accepted = nil
		err = d.beginEpoch(nil)
	}
	if err != nil {
		return err
	}
	d.run.Trace.Radius, d.run.Trace.Model, d.run.Trace.Prior = d.radius, d.model, p.kernel.mean
	d.noteEstimate()
	return nil
}

// moveCenter makes the lowest point from first on the centre, if it is lower.
func (d *descent) moveCenter(first int) {
	history := d.run.History
	value := history.Value
	if d.run.Noise > 0 && d.accepted == d.model {
		value = d.smoothedValue
	}
	lowest := value(d.center)
	for i := first; i < history.Len(); i++ {
		if v := value(i); v < lowest && d.run.Box.Contains(history.Point(i)) {
			d.center, lowest = i, v
		}
	}
}

// beginEpoch asks for a prior at the centre and fits it to set, or to the
// nearest points if set is nil.
func (d *descent) beginEpoch(set []int) error {
	p := &d.posterior
	if d.Evidence && d.accepted == d.model {
		p.weighEvidence()
	}
	if d.Rescale && d.accepted == d.model {
		d.evenOutCurvature()
	}
	prior, err := d.priors.at(d.run, d.center, d.radius, d.accepted, cmp.Or(p.scale, d.radius))
	if err != nil {
		return err
	}
	center := d.run.History.Point(d.center)
	p.setPrior(prior, center, d.radius)
	if set == nil {
		set = d.nearestPoints()
	}
	room := max(int(d.Epoch*float64(d.run.Dim)), d.run.Workers)
	if d.accepted == nil {
		room = 0 // a prior that knows nothing lasts one step
	}
	if err := p.fit(set, room); err != nil {
		return err
	}
	d.accepted, d.stale = d.model, false
	return p.expand(d.model, center)
}
