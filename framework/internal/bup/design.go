package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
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
	// The probes are uneven if one changes the value this many times more than is
	// typical. They are then all brought within evenWithin.
	unevenProbe = 500.0
	evenWithin  = 10.0
)

// design evaluates the first points of a descent.
type design struct {
	run            *core.Run
	center         int  // the best point so far
	curvatureKnown bool // the user gave a Hessian
	downward       bool // the last success lowered its variable
}

// lay probes each variable in turn from the best point so far, and adapts the
// probes' length as it goes. It sets the radii, and if the units may change and
// should, returns factors for them.
func (d *design) lay(radii *radii, rescale bool) (factors []float64, err error) {
	length := probeShare * radii.radius
	if d.run.Workers > 1 {
		radii.resolution = max(length, d.run.FinalRadius)
		return nil, d.layAtOnce(length)
	}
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
			return nil, err
		}
		changes[i] = outcome.change / (length * length)
		if outcome.near {
			length *= nearCut
		}
	}
	resolution := max(length, d.run.FinalRadius)
	radii.set(firstRadius*resolution, resolution)
	if !rescale {
		return nil, nil
	}
	return d.evenOut(changes, length)
}

// evenOut finds for each variable a length that changes the value about
// as much as is typical, and returns factors that make that its unit. The given changes are per
// squared length.
func (d *design) evenOut(changes []float64, length float64) ([]float64, error) {
	typical := median(slices.Clone(changes))
	beyond := func(change, factor float64) bool {
		return change > factor*typical || change > 0 && change < typical/factor
	}
	// A lone small change is more likely a variable that starts at its minimum.
	stiff, soft := 0, 0
	for _, change := range changes {
		if vec.Positive(change) && beyond(change, unevenProbe) && change > typical {
			stiff++
		} else if vec.Positive(change) && beyond(change, unevenProbe) {
			soft++
		}
	}
	if !vec.Positive(typical) || stiff == 0 && soft <= len(changes)/5 {
		return nil, nil
	}
	factors := slices.Repeat([]float64{1}, len(changes))
	for i, change := range changes {
		for round := 0; round < 3 && beyond(change, evenWithin); round++ {
			factors[i] *= vec.NearestPowerOfTwo(min(max(math.Sqrt(typical/change), 1.0/64), 64))
			outcome, err := d.probe(i, factors[i]*length)
			if err != nil {
				return nil, err
			}
			change = outcome.change / (length * length)
		}
	}
	return factors, nil
}

type probeOutcome struct {
	change float64 // the largest change in value; +Inf after a failure
	rise   float64 // if both ways rose, the geometric mean of the rises
	near   bool    // the minimum along this variable seems near
}

// probe tries variable i the way that last succeeded. It tries the other way too
// if the first failed, or was no better and the curvature is wanted.
func (d *design) probe(i int, length float64) (outcome probeOutcome, err error) {
	history, base := d.run.History, d.center
	x := slices.Clone(history.Point(base))
	origin, coordinates := x[i], probes(d.run.Box, i, x[i], length)
	if d.downward && coordinates[1] < origin {
		slices.Reverse(coordinates[:])
	}
	var rises [2]float64
	for way, coordinate := range coordinates {
		x[i] = coordinate
		index, err := d.run.Evaluate(core.KindDesign, x)
		if err != nil {
			return outcome, err
		}
		if index == core.Unusable {
			outcome.change = math.Inf(1)
			continue
		}
		rises[way] = history.Value(index) - history.Value(base)
		outcome.change = max(outcome.change, math.Abs(rises[way]))
		if history.Better(index, base) {
			d.center, d.downward = index, coordinate < origin
			return outcome, nil
		}
		if d.curvatureKnown || i >= bothWays {
			return outcome, nil
		}
	}
	outcome.rise = math.Sqrt(rises[0] * rises[1])
	outcome.near = math.Abs(rises[0]-rises[1]) < 2*nearShare*(rises[0]+rises[1])
	return outcome, nil
}

// layAtOnce probes both ways along every variable from one point.
func (d *design) layAtOnce(length float64) error {
	center := d.run.History.Point(d.center)
	var batch batch
	for i, origin := range center {
		for _, coordinate := range probes(d.run.Box, i, origin, length) {
			batch.addCopy(core.KindDesign, center)[i] = coordinate
		}
	}
	return batch.evaluate(d.run)
}

// probes returns two values for variable i that differ from origin and from
// each other, by about length where the box has room.
func probes(box core.Box, i int, origin, length float64) [2]float64 {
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
