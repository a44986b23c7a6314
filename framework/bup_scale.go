package framework

import (
	"math"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

const (
	// Units are uneven if the curvature asks to multiply or divide one by this.
	unevenBy    = 3.0
	rescaleStep = 8.0 // the most that one epoch changes a unit by
	// A model's diagonal is often wrong, so a change of units waits for this many
	// uneven epochs in a row, unless they already differ by knownUneven.
	unevenEpochs = 4
	knownUneven  = 32.0
	mostRescales = 100    // each takes time in proportion to the history
	widestUnit   = 0x1p40 // of the user's
	// The design's probes are uneven if one changes the value this many times
	// more than is typical. They are then all brought within evenWithin.
	unevenProbe = 500.0
	evenWithin  = 10.0
)

// units is what a descent knows of the variables' natural sizes.
type units struct {
	stretch         []float64 // each variable's unit over the user's
	rescales        int
	uneven          int // epochs in a row
	factors, sorted []float64
}

// evenOutCurvature changes the variables' units if their curvatures are far
// apart, so that a round trust region suits them all.
func (d *descent) evenOutCurvature() {
	if d.rescales >= mostRescales {
		return
	}
	d.factors = vec.Resized(d.factors, d.run.Dim)
	for i := range d.factors {
		d.factors[i] = math.Abs(d.model.Hessian.At(i, i))
	}
	typical := d.median(d.factors)
	for i, curvature := range d.factors {
		if d.factors[i] = math.Sqrt(typical / curvature); !vec.Positive(d.factors[i]) {
			d.factors[i] = 1
		}
	}
	if slices.Max(d.factors) < unevenBy && slices.Min(d.factors) > 1/unevenBy {
		d.uneven = 0
		return
	}
	if d.uneven++; slices.Max(d.stretch) >= knownUneven*slices.Min(d.stretch) || d.uneven >= unevenEpochs {
		for i, wanted := range d.factors {
			d.factors[i] = vec.NearestPowerOfTwo(min(max(wanted, 1/rescaleStep), rescaleStep))
		}
		d.rescale()
	}
}

// evenOutProbes finds for each variable a length that changes the value about
// as much as is typical, and makes that its unit. The given changes are per
// squared length.
func (d *descent) evenOutProbes(changes []float64, length float64) error {
	typical := d.median(changes)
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
		return nil
	}
	d.factors = vec.Resized(d.factors, len(changes))
	vec.Fill(d.factors, 1)
	for i, change := range changes {
		for round := 0; round < 3 && beyond(change, evenWithin); round++ {
			d.factors[i] *= vec.NearestPowerOfTwo(min(max(math.Sqrt(typical/change), 1.0/64), 64))
			outcome, err := d.probe(i, d.factors[i]*length)
			if err != nil {
				return err
			}
			change = outcome.change / (length * length)
		}
	}
	d.rescale()
	return nil
}

// median returns the middle of values, geometrically if there are two.
func (u *units) median(values []float64) float64 {
	u.sorted = append(u.sorted[:0], values...)
	slices.Sort(u.sorted)
	low, high := u.sorted[(len(values)-1)/2], u.sorted[len(values)/2]
	if low == 0 {
		return high
	}
	return low * math.Sqrt(high/low)
}

// rescale multiplies each unit by its entry of d.factors.
func (d *descent) rescale() {
	for i, stretch := range d.stretch {
		d.stretch[i] = min(max(stretch*d.factors[i], 1/widestUnit), widestUnit)
		d.factors[i] = d.stretch[i] / stretch
	}
	d.rescales, d.uneven = d.rescales+1, 0
	d.run.Rescale(d.factors)
	if d.accepted != nil {
		d.accepted.rescale(d.factors)
	}
	d.stale = true
}
