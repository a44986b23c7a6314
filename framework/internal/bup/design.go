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
	// With residuals or constraints: the probes, and then the two radii, as shares of
	// the first radius.
	slopeShare      = 0.01
	slopeRadius     = 1.0
	slopeResolution = 0.12
	// This many variables are probed both ways, to learn the length and the
	// typical curvature. For the rest, repair asks for more where it is needed.
	bothWays = 2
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
	// A small start only means zero if its probe changes the value by less than
	// faintChange of itself. The next probe aims at clearChange.
	faintChange = 1e-5
	clearChange = 1e-2
)

// design evaluates the first points of a descent.
type design struct {
	run            *core.Run
	units          *units
	center         int  // the best point so far
	curvatureKnown bool // the user gave a Hessian
	downward       bool // the last success lowered its variable

	length  float64
	factors []float64 // for each variable, its probe's length over the common one
	changes []float64 // what that probe changed the value by, per squared common length
}

// lay probes each variable, and sets the radii. It returns factors for the units
// if the probes show that they should change.
func (d *design) lay(radii *radii) (factors []float64, err error) {
	d.factors, d.changes = slices.Repeat([]float64{1}, d.run.Dim), make([]float64, d.run.Dim)
	if severalOutputs(d.run) {
		// Slopes alone give a good model of these, and short probes give good slopes.
		d.length, d.curvatureKnown = slopeShare*radii.radius, true
		err = d.probeEach()
		resolution := max(slopeResolution*radii.radius, d.run.FinalRadius)
		radii.set(max(slopeRadius*radii.radius, resolution), resolution)
	} else {
		d.length = probeShare * radii.radius
		if err = d.probeEach(); err == nil && d.units.enabled {
			err = d.evenOut()
		}
		resolution := max(d.length, d.run.FinalRadius)
		radii.set(firstRadius*resolution, resolution)
	}
	if err != nil || !slices.ContainsFunc(d.factors, func(factor float64) bool { return factor != 1 }) {
		return nil, err
	}
	return d.factors, nil
}

func (d *design) probeEach() error {
	if d.run.Workers > 1 {
		return d.probeAtOnce()
	}
	return d.probeInTurn()
}

// probeInTurn probes from the best point so far, and adapts the length as it goes.
func (d *design) probeInTurn() error {
	retries := 0
	for i := range d.changes {
		size := math.Abs(d.run.History.Value(d.center))
		outcome, err := d.probe(i)
		for err == nil && d.lengthenIfFaint(i) {
			outcome, err = d.probe(i)
		}
		for err == nil && outcome.rise > overshoot*size && retries < mostRetries {
			retries++
			d.length *= max(math.Cbrt(size/outcome.rise), 0.1)
			outcome, err = d.probe(i)
		}
		if err != nil {
			return err
		}
		if outcome.near {
			d.length *= nearCut
		}
	}
	return nil
}

// probeAtOnce probes both ways along every variable from one point.
func (d *design) probeAtOnce() error {
	history, pending := d.run.History, make([]int, d.run.Dim)
	for i := range pending {
		pending[i] = i
	}
	for len(pending) > 0 {
		var batch batch
		center := history.Point(d.center)
		for _, i := range pending {
			for _, x := range probes(d.run, center, i, d.factors[i]*d.length) {
				batch.addCopy(core.KindDesign, x)
			}
		}
		if err := batch.evaluate(d.run); err != nil {
			return err
		}
		for at, i := range pending {
			d.changes[i] = max(d.change(batch.indices[2*at], d.center), d.change(batch.indices[2*at+1], d.center))
		}
		pending = slices.DeleteFunc(pending, func(i int) bool { return !d.lengthenIfFaint(i) })
	}
	return nil
}

// lengthenIfFaint tells a start that only means zero from a true size, and
// reports whether variable i should be probed again.
func (d *design) lengthenIfFaint(i int) bool {
	room := d.units.guessedBelow(i) / d.factors[i]
	size, change := math.Abs(d.run.History.Value(d.center)), d.changes[i]*d.length*d.length
	if len(d.run.Equalities) > 0 || room <= 1 || change > max(faintChange*size, 4*d.run.Noise) {
		return false
	}
	// So short a probe changes the value in proportion to its length.
	if wanted := max(clearChange*size/change, 64); wanted < room {
		room = vec.NearestPowerOfTwo(wanted)
	}
	d.factors[i] *= room
	return true
}

// evenOut finds for each variable a length that changes the value about as much
// as is typical, if some are far from that.
func (d *design) evenOut() error {
	typical := median(slices.Clone(d.changes))
	beyond := func(change, factor float64) bool {
		return change > factor*typical || change > 0 && change < typical/factor
	}
	// A lone small change is more likely a variable that starts at its minimum.
	stiff, soft := 0, 0
	for _, change := range d.changes {
		if vec.Positive(change) && beyond(change, unevenProbe) && change > typical {
			stiff++
		} else if vec.Positive(change) && beyond(change, unevenProbe) {
			soft++
		}
	}
	if !vec.Positive(typical) || stiff == 0 && soft <= len(d.changes)/5 {
		return nil
	}
	for i := range d.changes {
		for round := 0; round < 3 && beyond(d.changes[i], evenWithin); round++ {
			d.factors[i] *= vec.NearestPowerOfTwo(min(max(math.Sqrt(typical/d.changes[i]), 1.0/64), 64))
			if _, err := d.probe(i); err != nil {
				return err
			}
		}
	}
	return nil
}
