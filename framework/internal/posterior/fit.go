package posterior

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// Where the trend can bring it back, the prior's Hessian stays in the mean only
// if it cuts the misfit this much: it was fitted to the same points.
const keepMeanGain = 10.0

// Fit is the posterior mean of one output, on a [Factor].
type Fit struct {
	factor *Factor
	// column is the first of two in the factor's white: the output's residuals
	// from the mean without its Hessian, and that Hessian's share.
	column int

	mean      *core.Model // the prior mean
	base      float64     // the output at the anchor
	slope     []float64   // the mean's scaled gradient
	curvature float64     // the root mean square of its scaled Hessian's eigenvalues
	meanKept  float64     // 1 if that Hessian is in the mean, else 0

	alpha, beta, here []float64
}

func newFit(factor *Factor) Fit {
	n := factor.n
	return Fit{factor: factor, column: factor.lend(2), mean: core.NewModel(n), beta: make([]float64, 1+n)}
}

// PriorMean returns the mean of the epoch's prior.
func (o *Fit) PriorMean() *core.Model { return o.mean }

// setMean takes up scaled coefficients around the factor's anchor.
func (o *Fit) setMean(coefficients []float64) {
	f := o.factor
	o.mean.SetCoefficients(coefficients, f.anchor, f.scale)
	o.slope = append(o.slope[:0], coefficients[1:1+f.n]...)
	o.curvature = TypicalEigenvalue(o.mean.Hessian, f.kernels) * f.scale * f.scale
}

// observe writes the output's value at a point that has yet to be whitened.
func (o *Fit) observe(row int, value float64) {
	f := o.factor
	data := f.white.Row(row)[o.column:]
	data[0] = value - o.base - f.kernels.Dot(o.slope, f.rows.Affine.Row(row)[1:])
	data[1] = o.curvature * f.rows.bends[row]
}

// chooseMean keeps the prior's Hessian in the mean if it is trusted, or the data
// bear it out.
func (o *Fit) chooseMean(trusted bool) {
	gain := 1.0
	if o.factor.kernel.trend {
		gain = keepMeanGain
	}
	o.meanKept = 1
	if enoughData := o.factor.count > o.factor.n+2; !trusted && enoughData && o.misfit(0) < gain*o.misfit(1) {
		o.meanKept = 0
	}
}

// solve finds β and α with the given share of the prior's Hessian in the mean,
// and returns the misfit rᵀα.
func (o *Fit) solve(kept float64) float64 {
	misfit := o.misfit(kept)
	o.factor.kernels.Solve(o.factor.triangle(), o.alpha)
	return misfit
}

// misfit is solve, but leaves F·α in place of α.
func (o *Fit) misfit(kept float64) float64 {
	f := o.factor
	o.alpha = vec.Resized(o.alpha, f.count)
	for i := range o.alpha {
		data := f.white.Data[i*f.white.Stride+o.column:]
		o.alpha[i] = data[0] - kept*data[1]
	}
	f.removeAffine(o.beta, o.alpha, 2)
	return f.kernels.Dot(o.alpha, o.alpha)
}

// Unit returns the change in the output that the geometry's unit variance stands
// for: what the data show, or the prior's curvature while they are too few.
func (o *Fit) Unit() float64 {
	f := o.factor
	zoom := f.ViewRadius / f.scale
	freedom := f.count - f.n - 1
	if freedom < 2 {
		return math.MaxFloat64
	}
	return math.Sqrt(o.misfit(o.meanKept)/float64(freedom)) * zoom * zoom
}
