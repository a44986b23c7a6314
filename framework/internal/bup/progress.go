package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

const (
	// A gain is negligible below this share of the value, or of its whole fall if
	// that is less. For a minimum of zero it takes negligibleFall of the fall,
	// once two resolutions cut the value by vanishBy and the radius is below closeShare
	// of each variable's size: a fall from far above says little of what matters at the bottom.
	negligibleGain = 1e-10
	negligibleFall = 1e-16
	vanishBy       = 3.0
	closeShare     = 1e-4
	// Progress along a valley is slow, so what remains may be this many times the
	// latest gains. The user's tolerance is divided by it.
	toleranceMargin = 100.0
)

// progress tells when too little is left to gain.
type progress struct {
	local  *localModel
	first  float64    // the value at the start of the descent
	levels [2]float64 // the values when the resolution last fell, and before that
	misses [3]float64 // the model's errors at the latest points
}

func (p *progress) reset(value float64) {
	inf := math.Inf(1)
	*p = progress{local: p.local, first: value, levels: [2]float64{inf, inf}, misses: [3]float64{inf, inf, inf}}
}

func (p *progress) noteMiss(miss float64) { p.misses = [3]float64{miss, p.misses[0], p.misses[1]} }

func (p *progress) largestMiss() float64 { return slices.Max(p.misses[:]) }

func (p *progress) value() float64 { return p.local.centerOutcome().Value }

func (p *progress) noteLevel() { p.levels = [2]float64{p.value(), p.levels[0]} }

// tolerance returns the gain that is not worth pursuing.
func (p *progress) tolerance() float64 {
	run, size := p.local.run, math.Abs(p.value())
	if run.History.Outcome(p.local.center).Violation > 0 {
		return vec.RoundingError(size)
	}
	least := max(run.FTolerance/toleranceMargin, vec.RoundingError(size))
	if !run.DefaultFinalRadius {
		return least
	}
	fall := math.Abs(p.first - p.value())
	vanishing := math.Abs(p.levels[1]) > vanishBy*size
	if vanishing && p.local.radii.radius <= closeShare*p.local.units.smallest(p.local.model.Center) {
		least = max(least, negligibleFall*fall)
	}
	return max(least, negligibleGain*min(size, fall))
}

// settled reports whether neither the last two resolutions, nor the model, nor
// its errors leave room for a gain that matters.
func (p *progress) settled(promised float64) bool {
	return max(math.Abs(p.levels[1]-p.value()), promised, p.largestMiss()) <= p.tolerance()
}

// flat reports whether the latest values are too alike to matter.
func (p *progress) flat() bool {
	local := p.local
	last := local.run.History.Len() - 1
	first := last - (2*local.run.Dim + 3)
	if first < local.window.oldest {
		return false
	}
	value, tolerance := local.outcome(local.center).Value, p.tolerance()
	for i := last; i >= first; i-- {
		if math.Abs(local.outcome(i).Value-value) > tolerance {
			return false
		}
	}
	return true
}
