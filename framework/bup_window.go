package framework

import (
	"math"
	"slices"

	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

const (
	lookBack = 5 // windows of recent points that a window is chosen from
	// Beyond this many radii a point says nothing, and its covariance may overflow.
	farthestPoint = 1e8
	// A value is wild if it rises this many times more than the model could explain.
	// Within the resolution it takes far more: that is where the model must learn.
	wildBy, wildWithin = 30.0, 1e6
)

// wild reports whether a point's value is so far above anything that the model
// could explain that fitting it would spoil the model nearer in.
func (d *descent) wild(index int) bool {
	if d.accepted != d.model {
		return false
	}
	history, set := d.run.History, d.run.Kernels
	rise := history.Value(index) - d.model.Value
	if rise <= wildBy*d.run.Noise {
		return false
	}
	away := vec.Distance(history.Point(index), d.model.Center)
	slope := math.Sqrt(set.Dot(d.model.Gradient, d.model.Gradient))
	curvature := math.Sqrt(set.Dot(d.model.Hessian.Data, d.model.Hessian.Data))
	explained := away * (slope + away*curvature/2)
	if away > snapWithin*d.resolution {
		return rise > wildBy*explained
	}
	return explained > 0 && rise > wildWithin*explained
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
	first := max(d.oldest, history.Len()-lookBack*size)
	if d.accepted != d.model {
		first = d.oldest // a warm start's points come in any order
	}
	// Under noise, points that crowd the centre are no better than the rest.
	crowded := 0.0
	if d.run.Noise > 0 {
		crowded = (crowdedWithin * d.radius) * (crowdedWithin * d.radius)
	}
	farthest := farthestPoint * d.radius
	d.candidates = d.candidates[:0]
	for i := first; i < history.Len(); i++ {
		squared := vec.SquaredDistance(history.Point(i), center)
		if _, wild := slices.BinarySearch(d.outliers, i); !wild && i != d.center && squared < farthest*farthest {
			d.candidates = append(d.candidates, nearest.Point{Index: i, Distance: max(squared, crowded)})
		}
	}
	if len(d.candidates) > size {
		nearest.Select(d.candidates, size)
		d.candidates = d.candidates[:size]
	}
	d.window = append(slices.Grow(d.window[:0], size+1), d.center)
	for _, c := range d.candidates {
		d.window = append(d.window, c.Index)
	}
	return d.window
}
