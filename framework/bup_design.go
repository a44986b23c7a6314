package framework

import (
	"math"
	"slices"
)

const (
	// Probes are shorter than the radius: one too short costs far less than one
	// too long.
	probeShare  = 0.4
	firstRadius = 2.0 // the radius after the design, in probe lengths
	// This many variables are probed both ways, to learn the length and the
	// typical curvature. For the rest, repair asks for more where it is needed.
	bothWays = 3
	// A probe is repeated shorter if both ways raise the value to this many
	// times its size.
	overshoot   = 20.0
	mostRetries = 3
	// Probes shorten by nearCut after a variable whose minimum lay within
	// nearShare of a probe's length.
	nearCut   = 0.7
	nearShare = 0.25
)

// design probes each variable in turn from the best point so far, and adapts the
// probes' length as it goes.
func (d *descent) design() error {
	length := probeShare * d.radius
	if d.run.Workers > 1 {
		return d.designAtOnce(length)
	}
	d.downward = false
	changes, retries := make([]float64, d.run.Dim), 0
	for i := range changes {
		size := math.Abs(d.run.History.Value(d.center))
		outcome, err := d.probe(i, length)
		for err == nil && outcome.rise > overshoot*size && retries < mostRetries {
			retries++
			length *= max(math.Cbrt(size/outcome.rise), 0.1)
			outcome, err = d.probe(i, length)
		}
		if err != nil {
			return err
		}
		changes[i] = outcome.change / (length * length)
		if outcome.near {
			length *= nearCut
		}
	}
	d.resolution = max(length, d.run.FinalRadius)
	d.radius = firstRadius * d.resolution
	if !d.Rescale {
		return nil
	}
	return d.evenOutProbes(changes, length)
}

type probeOutcome struct {
	change float64 // the largest change in value; +Inf after a failure
	rise   float64 // if both ways rose, the geometric mean of the rises
	near   bool    // the minimum along this variable seems near
}

// probe tries variable i the way that last succeeded. It tries the other way too
// if the first failed, or was no better and the curvature is wanted.
func (d *descent) probe(i int, length float64) (outcome probeOutcome, err error) {
	history, base := d.run.History, d.center
	x := slices.Clone(history.Point(base))
	origin, coordinates := x[i], probes(d.run.Box, i, x[i], length)
	if d.downward && coordinates[1] < origin {
		slices.Reverse(coordinates[:])
	}
	var rises [2]float64
	for way, coordinate := range coordinates {
		x[i] = coordinate
		index, err := d.run.Evaluate(KindDesign, x)
		if err != nil {
			return outcome, err
		}
		if index == Unusable {
			outcome.change = math.Inf(1)
			continue
		}
		rises[way] = history.Value(index) - history.Value(base)
		outcome.change = max(outcome.change, math.Abs(rises[way]))
		if rises[way] < 0 {
			d.center, d.downward = index, coordinate < origin
			return outcome, nil
		}
		if d.accepted != nil || i >= bothWays {
			return outcome, nil
		}
	}
	outcome.rise = math.Sqrt(rises[0] * rises[1])
	outcome.near = math.Abs(rises[0]-rises[1]) < 2*nearShare*(rises[0]+rises[1])
	return outcome, nil
}

// designAtOnce probes both ways along every variable from one point.
func (d *descent) designAtOnce(length float64) error {
	center := d.run.History.Point(d.center)
	d.resolution = max(length, d.run.FinalRadius)
	d.batch.clear()
	for i, origin := range center {
		for _, coordinate := range probes(d.run.Box, i, origin, length) {
			d.batch.addCopy(KindDesign, center)[i] = coordinate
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
