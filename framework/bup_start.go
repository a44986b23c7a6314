package framework

import (
	"math"
	"slices"
)

const (
	designCut  = 0.7  // of the probe's length, after a variable whose minimum was near
	designNear = 0.25 // of the probe's length: what counts as near
	designGrow = 1.0
	designSkip = 1.0
)

// descendFirst descends from the user's start, with what the user knows.
func (d *descent) descendFirst() error {
	run := d.run
	warm := run.History.Len() > run.Dim+1
	d.reset(run.Start, 0, run.Radius)
	d.accepted, d.posterior.knownSlope = run.FirstModel, run.KnownGradient
	if run.AutoNoise {
		if err := d.measureNoise(); err != nil {
			return err
		}
	}
	if !warm && !run.KnownGradient {
		if err := d.design(); err != nil {
			return err
		}
	}
	return d.descend()
}

// reset forgets the model, and every point before oldest.
func (d *descent) reset(center, oldest int, radius float64) {
	d.center, d.radius, d.resolution, d.repaired = center, radius, radius, 0
	d.oldest, d.seen, d.stale, d.accepted = oldest, oldest, true, nil
	d.noiseState = noiseState{measuredAt: math.Inf(1), levelAt: math.Inf(1)}
	d.posterior.forget()
	d.run.Trace = Trace{Iteration: d.run.Trace.Iteration, Radius: radius}
}

// design probes each variable in turn from the best point so far: one way, and
// the other way if that was no better.
func (d *descent) design() error {
	if d.run.Workers > 1 {
		return d.designAtOnce()
	}
	history, length := d.run.History, d.radius
	x := make([]float64, d.run.Dim)
	for i := range x {
		base := d.center
		copy(x, history.Point(base))
		origin := x[i]
		rises := make([]float64, 0, 2)
		for _, coordinate := range probes(d.run.Box, i, origin, length) {
			x[i] = coordinate
			index, err := d.run.Evaluate(KindDesign, x)
			if err != nil {
				return err
			}
			if index == Unusable {
				continue
			}
			if history.Value(index) < history.Value(base) {
				d.center = index
				break
			}
			if rises = append(rises, history.Value(index)-history.Value(base)); d.accepted != nil {
				break // the second probe would measure a curvature that the user gave
			}
		}
		// The parabola through two rises has its minimum at this share of length.
		if len(rises) == 2 && math.Abs(rises[0]-rises[1]) < 2*designNear*(rises[0]+rises[1]) {
			length = max(designCut*length, d.radius/30)
		} else if len(rises) == 0 {
			length *= designGrow
		}
	}
	d.radius = max(length, d.run.FinalRadius)
	d.resolution = min(d.radius, d.resolution)
	return nil
}

// designAtOnce probes both ways along every variable from one point.
func (d *descent) designAtOnce() error {
	center := d.run.History.Point(d.center)
	d.batch.clear()
	for i, origin := range center {
		for _, coordinate := range probes(d.run.Box, i, origin, d.radius) {
			x := slices.Clone(center)
			x[i] = coordinate
			d.batch.add(KindDesign, x)
		}
	}
	return d.batch.evaluate(d.run)
}

// probes returns two values for variable i that differ from origin and from
// each other, by about length where the box has room.
func probes(box Box, i int, origin, length float64) [2]float64 {
	up, down := origin+length, origin-length
	if !box.Bounded() {
		return [2]float64{up, down}
	}
	up, down = min(up, box.Upper[i]), max(down, box.Lower[i])
	switch {
	case origin-down < (up-origin)/4:
		return [2]float64{up, origin + (up-origin)/2}
	case up-origin < (origin-down)/4:
		return [2]float64{down, origin + (down-origin)/2}
	default:
		return [2]float64{up, down}
	}
}
