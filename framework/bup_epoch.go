package framework

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

const (
	epochReach  = 4.0 // how many first radii the centre may move
	epochSpread = 5.0 // the factor by which the radius may change
	lookBack    = 5.0 // how many windows of recent points a window is chosen from
	// Beyond this many radii a point says nothing, and its covariance may overflow.
	farthestPoint = 1e8
)

// epoch is a stretch of iterations with one anchor, scale and prior. Within it
// each new point costs O(N²); only its beginning factorises.
type epoch struct {
	posterior softPosterior
	model     *Model
	accepted  *Model // model, once there is one
	oldest    int    // the first point of the history that this descent may use
	seen      int    // how much of the history the posterior has been offered
	stale     bool   // a new epoch is due

	window     []int
	candidates []candidate
}

type candidate struct {
	index    int
	distance float64
}

// updateModel takes in the new points, moves the centre to the best of them,
// and makes the model the posterior mean's Taylor expansion there.
func (d *descent) updateModel() error {
	history, p := d.run.History, &d.posterior
	first := d.seen
	changed := first < history.Len()
	for ; d.seen < history.Len(); d.seen++ {
		if d.stale = d.stale || p.full(); !d.stale {
			p.add(d.seen)
		}
	}
	if changed {
		d.moveCenter(first)
	}
	center := history.Point(d.center)
	if d.stale || distance(center, p.anchor) > epochReach*p.scale ||
		d.radius < p.scale/epochSpread || d.radius > epochSpread*p.scale {
		if err := d.beginEpoch(nil); err != nil {
			return err
		}
	} else if changed {
		p.expand(d.model, center)
	}
	if firstNonFinite(d.model.Gradient) >= 0 {
		return errors.New("the model is not finite: check the size of the prior's mean, and of the radius")
	}
	d.run.Trace.Radius, d.run.Trace.Model, d.run.Trace.Prior = d.radius, d.model, p.kernel.mean
	d.noteEstimate()
	return nil
}

// moveCenter makes the lowest point from first on the centre, if it is lower.
func (d *descent) moveCenter(first int) {
	history := d.run.History
	value := history.Value
	if d.run.Noise > 0 && d.accepted != nil {
		value = d.smoothedValue
		d.refreshForSmoothing()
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
	p.expand(d.model, center)
	d.accepted, d.stale = d.model, false
	return nil
}

func (d *descent) windowSize() int {
	n := d.run.Dim
	size := max(d.Window*n, min(3*CoefficientCount(n)/2+2, d.SmallWindow))
	if d.run.Noise > 0 {
		return max(2*size, leastNoisyWindow)
	}
	return size
}

// nearestPoints returns the centre and the recent points nearest to it.
func (d *descent) nearestPoints() []int {
	history, size := d.run.History, d.windowSize()
	center := history.Point(d.center)
	first := max(d.oldest, history.Len()-int(lookBack)*size)
	if d.accepted != d.model {
		first = d.oldest // a warm start's points come in any order
	}
	// Under noise, points that crowd the centre are no better than the rest.
	crowded := 0.0
	if d.run.Noise > 0 {
		crowded = crowdedBy * d.radius * d.radius
	}
	farthest := math.Pow(farthestPoint*d.radius, 2)
	d.candidates = d.candidates[:0]
	for i := first; i < history.Len(); i++ {
		squared := squaredDistance(history.Point(i), center)
		if i != d.center && squared < farthest {
			d.candidates = append(d.candidates, candidate{i, max(squared, crowded)})
		}
	}
	if len(d.candidates) > size {
		keepNearest(d.candidates, size)
		d.candidates = d.candidates[:size]
	}
	d.window = append(slices.Grow(d.window[:0], size+1), d.center)
	for _, c := range d.candidates {
		d.window = append(d.window, c.index)
	}
	return d.window
}

// keepNearest moves the count nearest candidates to the front, by Hoare's
// selection. Of two equally near, the newer wins.
func keepNearest(candidates []candidate, count int) {
	before := func(a, b candidate) bool {
		return a.distance < b.distance || a.distance == b.distance && a.index > b.index
	}
	for low, high := 0, len(candidates)-1; low < high; {
		pivot, i, j := candidates[(low+high)/2], low, high
		for i <= j {
			for before(candidates[i], pivot) {
				i++
			}
			for before(pivot, candidates[j]) {
				j--
			}
			if i <= j {
				candidates[i], candidates[j] = candidates[j], candidates[i]
				i, j = i+1, j-1
			}
		}
		if count <= j {
			high = j
		} else {
			low = i
		}
		if j < count && count < i {
			return
		}
	}
}
