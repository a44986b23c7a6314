package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

type probeOutcome struct {
	rise float64 // if both ways rose, the geometric mean of the rises
	near bool    // the minimum along this variable seems near
}

// probe tries variable i the way that last succeeded. It tries the other way too
// if the first failed, or was no better and the curvature is wanted.
func (d *design) probe(i int) (outcome probeOutcome, err error) {
	history, base := d.run.History, d.center
	origin, points := history.Point(base)[i], probes(d.run, history.Point(base), i, d.factors[i]*d.length)
	if d.downward && points[1][i] < origin {
		slices.Reverse(points[:])
	}
	var rises [2]float64
	d.changes[i] = 0
	for way, x := range points {
		index, err := d.run.Evaluate(core.KindDesign, x)
		if err != nil {
			return outcome, err
		}
		if d.changes[i] = max(d.changes[i], d.change(index, base)); index == core.Unusable {
			continue
		}
		if history.Better(index, base) && len(d.run.Equalities) == 0 {
			d.center, d.downward = index, x[i] < origin
			return outcome, nil
		}
		if d.curvatureKnown || i >= bothWays {
			return outcome, nil
		}
		rises[way] = history.Value(index) - history.Value(base)
	}
	outcome.rise = math.Sqrt(rises[0] * rises[1])
	outcome.near = math.Abs(rises[0]-rises[1]) < 2*nearShare*(rises[0]+rises[1])
	return outcome, nil
}

// change returns how much a probe differs from its base, per squared length. It
// is +Inf for one that failed.
func (d *design) change(index, base int) float64 {
	if index == core.Unusable {
		return math.Inf(1)
	}
	probe, origin := d.run.History.Outcome(index), d.run.History.Outcome(base)
	change := math.Abs(probe.Value - origin.Value)
	if probe.Residuals != nil {
		change = vec.Distance(probe.Residuals, origin.Residuals) * math.Sqrt(origin.Value)
	}
	return change / (d.length * d.length)
}

// probes returns two allowed points that differ from origin in variable i, and
// from each other, by about length where there is room.
func probes(run *core.Run, origin []float64, i int, length float64) [2][]float64 {
	up, down := slices.Clone(origin), slices.Clone(origin)
	up[i], down[i] = origin[i]+length, origin[i]-length
	run.Project(up)
	run.Project(down)
	halfway := func(x []float64) []float64 {
		half := slices.Clone(x)
		for j := range half {
			half[j] = origin[j] + (x[j]-origin[j])/2
		}
		run.Project(half)
		return half
	}
	switch above, below := up[i]-origin[i], origin[i]-down[i]; {
	case below < above/4:
		return [2][]float64{up, halfway(up)}
	case above < below/4:
		return [2][]float64{down, halfway(down)}
	}
	return [2][]float64{up, down}
}
