package bup

import (
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

const (
	lookBack = 5 // windows of recent points that a window is chosen from
	// Beyond this many radii a point says nothing, and its covariance may overflow.
	farthestPoint = 1e8
	// Residuals say more than their sum of squares, so a fit needs fewer points: this
	// many for each variable, or smallFitWindow.
	fitWindow, smallFitWindow = 3, 100
	keptResiduals             = 1 << 23 // numbers, besides the window's
	leastNoisyWindow          = 60
	crowdedWithin             = 5.5 // radii; under noise, nearer than this is no better
)

// window chooses the points of the history that an epoch begins with.
type window struct {
	run       *core.Run
	plainSize int   // without noise
	oldest    int   // the first point of the history that this descent may use
	seen      int   // how much of the history the posterior has been offered
	outliers  []int // points kept out of the model, ascending

	held      []int // older points whose residuals are still kept
	heldTo    int   // how much of the history that list has taken in
	residuals int

	chosen     []int
	candidates []nearest.Point
}

func newWindow(m *Method, run *core.Run) window {
	n := run.Dim
	w := window{run: run, residuals: run.Residuals}
	w.plainSize = max(m.Window*n, min(3*core.CoefficientCount(n)/2+2, m.SmallWindow))
	if w.residuals > 0 {
		w.plainSize = min(w.plainSize, max(fitWindow*n, smallFitWindow))
	}
	return w
}

func (w *window) size() int {
	if w.run.Noise > 0 {
		return max(2*w.plainSize, leastNoisyWindow)
	}
	return w.plainSize
}

// around returns the centre and the points nearest to it. A warm start's points
// come in any order, so only later windows keep to the recent ones.
func (w *window) around(center int, radius float64, recentOnly bool) []int {
	history, size, first := w.run.History, w.size(), w.oldest
	if recentOnly {
		first = max(first, history.Len()-lookBack*size)
	}
	crowded := 0.0
	if w.run.Noise > 0 {
		crowded = (crowdedWithin * radius) * (crowdedWithin * radius)
	}
	x, farthest := history.Point(center), farthestPoint*radius
	w.candidates = w.candidates[:0]
	for i := first; i < history.Len(); i++ {
		squared := vec.SquaredDistance(history.Point(i), x)
		if _, wild := slices.BinarySearch(w.outliers, i); !wild && i != center && len(history.Outcome(i).Residuals) == w.residuals && squared < farthest*farthest {
			w.candidates = append(w.candidates, nearest.Point{Index: i, Distance: max(squared, crowded)})
		}
	}
	if len(w.candidates) > size {
		nearest.Select(w.candidates, size)
		w.candidates = w.candidates[:size]
	}
	w.chosen = append(slices.Grow(w.chosen[:0], size+1), center)
	for _, c := range w.candidates {
		w.chosen = append(w.chosen, c.Index)
	}
	return w.chosen
}

// forgetResiduals keeps the memory of a long fit within bounds. The residuals of
// the window stay, and those of as many recent points as there is room for.
func (w *window) forgetResiduals(window []int) {
	if w.residuals == 0 {
		return
	}
	for ; w.heldTo < w.seen-max(keptResiduals/w.residuals, w.run.Dim); w.heldTo++ {
		w.held = append(w.held, w.heldTo)
	}
	w.held = slices.DeleteFunc(w.held, func(index int) bool {
		needed := slices.Contains(window, index)
		if !needed {
			w.run.History.ForgetResiduals(index)
		}
		return !needed
	})
}
