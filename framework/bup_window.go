package framework

import (
	"math"
	"slices"
)

const (
	lookBack = 5 // windows of recent points that a window is chosen from
	// Beyond this many radii a point says nothing, and its covariance may overflow.
	farthestPoint = 1e8
	// A value is wild if it rises this many times more than the model could explain.
	// Within the resolution it takes far more: that is where the model must learn.
	wildBy, wildWithin = 30.0, 1e6
)

type candidate struct {
	index    int
	distance float64
}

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
	away := distance(history.Point(index), d.model.Center)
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
		crowded = math.Pow(crowdedWithin*d.radius, 2)
	}
	farthest := math.Pow(farthestPoint*d.radius, 2)
	d.candidates = d.candidates[:0]
	for i := first; i < history.Len(); i++ {
		squared := squaredDistance(history.Point(i), center)
		if _, wild := slices.BinarySearch(d.outliers, i); !wild && i != d.center && squared < farthest {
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
