package bup

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
)

// A value is wild if it rises this many times more than the model could explain.
// Within the resolution it takes far more: that is where the model must learn.
const wildBy, wildWithin = 30.0, 1e6

// wild reports whether a point's value is so far above anything that the model
// could explain that fitting it would spoil the model nearer in.
func (l *localModel) wild(index int) bool {
	if !l.fitted() {
		return false
	}
	history, set := l.run.History, l.run.Kernels
	rise := l.outcome(index).Value - l.centerOutcome().Value
	if rise <= wildBy*max(l.run.Noise, l.run.Rounding) {
		return false
	}
	away := vec.Distance(history.Point(index), l.model.Center)
	curvature := math.Sqrt(set.Dot(l.model.Hessian.Data, l.model.Hessian.Data))
	explained := away * (l.surrogate.steepness() + away*curvature/2)
	if away > snapWithin*l.radii.resolution {
		return rise > wildBy*explained
	}
	return explained > 0 && rise > wildWithin*explained
}
