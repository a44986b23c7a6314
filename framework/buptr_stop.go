package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
)

// finished counts one more model, and reports whether the radius is spent or
// the run has stagnated (§3.4.2).
func (l *trLoop) finished() bool {
	l.stagnant++
	for history := l.run.History; l.seen < history.Len(); l.seen++ {
		if l.progress(history.Value(l.lowest), history.Value(l.seen)) {
			l.lowest, l.stagnant = l.seen, 0
		}
	}
	// Shrinking a subnormal radius can round back to the same number.
	return l.radius < max(l.run.FinalRadius, 1e-300) || l.StagnationWindow > 0 && l.stagnant > l.StagnationWindow
}

func (l *trLoop) progress(before, after float64) bool {
	return after < before-l.StagnationTolerance*math.Abs(before)
}

// resumeFromLowest moves the centre to a lower point that repair or a rejected
// step found elsewhere, if there is one. That point would be the run's answer,
// though nothing has converged to it.
func (l *trLoop) resumeFromLowest() bool {
	const elsewhere = 1e3 // radii
	run, history := l.run, l.run.History
	away := vec.Distance(history.Point(l.lowest), l.center())
	if run.Noise > 0 || away <= elsewhere*max(l.radius, run.FinalRadius) || !l.progress(history.Value(l.set[0]), history.Value(l.lowest)) {
		return false
	}
	l.set, l.radius = append(l.set[:0], l.lowest), min(away, run.Radius)
	l.accepted, l.stagnant, l.unchecked = nil, 0, false
	return true
}
