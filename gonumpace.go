package buplab

import (
	"math"
	"time"
)

// Unless told otherwise, gonum ends a run after 100 major iterations in a row that
// together gain less than 1e-10, whatever the scale of f. A method cannot see or
// change that, and gonum looks at its Runtime only at a major iteration.
const (
	gonumLeastGain = 1e-10
	gonumPatience  = 100
)

// gonumPace decides when to declare a major iteration. It rations those that gonum
// would count as idle: some for new best points, and the rest for the clock.
type gonumPace struct {
	began, lastAt time.Time
	// last is the value last declared, and anchor that which last counted as a gain.
	last, anchor float64
	idle         int
}

func newGonumPace(now time.Time) gonumPace {
	return gonumPace{began: now, lastAt: now, last: math.NaN(), anchor: math.Inf(1)}
}

// due reports whether to declare the best value now, and counts it if so.
func (p *gonumPace) due(best float64, now time.Time) bool {
	const (
		idleForPoints = 30
		idleInAll     = gonumPatience - 2 // one is kept for the answer
		leastGap      = 10 * time.Millisecond
	)
	// Gaps of a quarter of the time so far make the ration last for many hours.
	overdue := now.Sub(p.lastAt) >= max(leastGap, p.lastAt.Sub(p.began)/4)
	switch {
	case p.anchor-best > gonumLeastGain:
		p.anchor, p.idle = best, 0
	case math.IsNaN(best):
		return false
	case best != p.last && p.idle < idleForPoints, overdue && p.idle < idleInAll:
		p.idle++
	default:
		return false
	}
	p.last, p.lastAt = best, now
	return true
}
