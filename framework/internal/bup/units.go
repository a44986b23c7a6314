package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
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

)

// units is what a descent knows of the variables' natural sizes.
type units struct {
	run      *core.Run
	enabled  bool
	stretch  []float64 // each variable's unit over the user's
	rescales int
	uneven   int // epochs in a row

	factors, sorted []float64
}

func newUnits(run *core.Run, enabled bool) *units {
	return &units{run: run, enabled: enabled, stretch: slices.Repeat([]float64{1}, run.Dim), factors: make([]float64, run.Dim)}
}

func (u *units) largest() float64 { return slices.Max(u.stretch) }

// evenOut returns factors for the units if the variables' curvatures are far
// apart, so that a round trust region suits them all. Otherwise it returns nil.
func (u *units) evenOut(hessian kernels.Matrix) []float64 {
	if !u.enabled || u.rescales >= mostRescales {
		return nil
	}
	for i := range u.factors {
		u.factors[i] = math.Abs(hessian.At(i, i))
	}
	u.sorted = append(u.sorted[:0], u.factors...)
	typical := median(u.sorted)
	for i, curvature := range u.factors {
		if u.factors[i] = math.Sqrt(typical / curvature); !vec.Positive(u.factors[i]) {
			u.factors[i] = 1
		}
	}
	if even := slices.Max(u.factors) < unevenBy && slices.Min(u.factors) > 1/unevenBy; even {
		u.uneven = 0
		return nil
	}
	u.uneven++
	if convinced := u.largest() >= knownUneven*slices.Min(u.stretch) || u.uneven >= unevenEpochs; !convinced {
		return nil
	}
	for i, wanted := range u.factors {
		u.factors[i] = vec.NearestPowerOfTwo(min(max(wanted, 1/rescaleStep), rescaleStep))
	}
	return u.factors
}

// multiply changes each unit by its factor, which it first cuts to what is allowed.
func (u *units) multiply(factors []float64) {
	for i, stretch := range u.stretch {
		u.stretch[i] = min(max(stretch*factors[i], 1/widestUnit), widestUnit)
		factors[i] = u.stretch[i] / stretch
	}
	u.rescales, u.uneven = u.rescales+1, 0
	u.run.Rescale(factors)
}

// median sorts values and returns their middle, geometrically if there are two.
func median(values []float64) float64 {
	slices.Sort(values)
	low, high := values[(len(values)-1)/2], values[len(values)/2]
	if low == 0 {
		return high
	}
	return low * math.Sqrt(high/low)
}
