package buptr

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
)

// finished counts one more model, and reports whether the radius is spent or
// the run has stagnated (§3.4.2).
func (l *loop) finished() bool {
	l.stagnant++
	for history := l.run.History; l.seen < history.Len(); l.seen++ {
		if l.progress(l.lowest, l.seen) {
			l.lowest, l.stagnant = l.seen, 0
		}
	}
	// Shrinking a subnormal radius can round back to the same number.
	spent := l.radius < max(l.run.FinalRadius, 1e-300)
	stagnated := l.StagnationWindow > 0 && l.stagnant > l.StagnationWindow
	return spent || stagnated
}

// progress reports whether the point after beats the point before by more than
// the stagnation tolerance.
func (l *loop) progress(before, after int) bool {
	old := l.run.History.Outcome(before)
	return l.run.History.Outcome(after).Better(old.Lowered(l.StagnationTolerance * math.Abs(old.Value)))
}

// resumeFromLowest moves the centre to a lower point that repair or a rejected
// step found elsewhere, if there is one. That point would be the run's answer,
// though nothing has converged to it.
func (l *loop) resumeFromLowest() bool {
	const elsewhere = 1e3 // radii
	run, history := l.run, l.run.History
	away := vec.Distance(history.Point(l.lowest), l.center())
	near, lower := away <= elsewhere*max(l.radius, run.FinalRadius), l.progress(l.set[0], l.lowest)
	if run.Noise > 0 || near || !lower {
		return false
	}
	l.set, l.radius = append(l.set[:0], l.lowest), min(away, run.Radius)
	l.accepted, l.stagnant, l.unchecked = nil, 0, false
	return true
}
