// Package gp provides the Gaussian-process prior of §3.2.1 and Appendix F.
//
// It fits a Gaussian process to the evaluations nearest the centre. The
// posterior means of the gradient and Hessian there become the prior mean (43),
// and their posterior variances the precision (124). It needs no accepted model,
// so it forgets nothing to a bad one, but each call factorises the pool anew.
package gp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

const (
	// maxFullDim keeps the q×q covariance, and its eigendecomposition at every
	// call, within a few seconds.
	maxFullDim = 50
	// extreme bounds what is returned, so that it stays finite and positive
	// whatever the objective's units.
	extreme = 1e150
)

// Prior is the Gaussian-process prior.
type Prior struct {
	Kernel        string  `option:"kernel" choices:"squared-exponential,matern" help:"the covariance function; matern has smoothness 7/2"`
	Precision     string  `option:"precision" choices:"diagonal,full,gradient" help:"from each variance (124), the whole covariance, or the gradient's variances alone"`
	MaxPool       int     `option:"max_pool" range:"[0,5000]" help:"most points in the fit; 0 means min(100, 10(n+1)), and at least 2n+1"`
	PoolRadius    float64 `option:"pool_radius_ratio" range:"(0,inf)" help:"points more radii away than this are left out, except the nearest 2n+1"`
	LengthScale   float64 `option:"length_scale" range:"[1e-3,1e3]" help:"where the fit of the length scale starts, in units of the pool's extent"`
	Refit         bool    `option:"refit" help:"fit the length scale and noise by marginal likelihood"`
	RefitInterval int     `option:"refit_interval" range:"[0,inf)" help:"calls between such fits; 0 means max(20, 2n)"`

	process    process
	calls      int // since the last refit
	fittedSize int // of the pool at the last refit
	nearby     []neighbor
	moments    moments
	answer     framework.Prior
}

type neighbor struct {
	index    int
	distance float64
}

// New returns the prior with its default settings.
func New() *Prior {
	return &Prior{Kernel: "squared-exponential", Precision: "diagonal", PoolRadius: 5, LengthScale: 2, Refit: true}
}

// ValidateDim returns an error if the options do not suit n variables.
func (p *Prior) ValidateDim(n int) error {
	if p.Precision == "full" && n > maxFullDim {
		return fmt.Errorf("gp: full precision takes at most %d variables, not %d; use diagonal or gradient", maxFullDim, n)
	}
	return nil
}

// Prior implements [framework.PriorSource].
func (p *Prior) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n, process := len(request.Center), &p.process
	if err := p.ValidateDim(n); err != nil {
		return framework.Prior{}, err
	}
	extent, spread := p.gatherPool(request)
	if p.fittedSize == 0 {
		process.length, process.nugget = p.LengthScale, leastNugget
	}
	// A fit to the first few points says little about a pool half as large again.
	size, interval := process.points.Rows, cmp.Or(p.RefitInterval, max(20, 2*n))
	if p.calls++; p.Refit && (p.calls >= interval || 2*size > 3*p.fittedSize) {
		process.maximizeLikelihood()
		p.calls, p.fittedSize = 0, size
	}
	if !process.fitSoundly() {
		return framework.Prior{}, fmt.Errorf("gp: cannot fit the %d points nearest the centre", size)
	}

	q := framework.CoefficientCount(n)
	p.answer.Mean = slices.Grow(p.answer.Mean[:0], q)[:q]
	p.moments.differentiate(process, request.Radius/extent, p.Precision != "gradient")
	p.moments.mean(p.answer.Mean)
	for i, coefficient := range p.answer.Mean {
		p.answer.Mean[i] = min(max(coefficient*spread, -extreme*extreme), extreme*extreme)
	}
	p.answer.Mean[0] = request.Value
	return p.answer, p.setPrecision(q, spread)
}

// gatherPool hands the process the nearest points, scaled to lie within 1 of
// the centre, and their values, scaled to lie within 1 of the centre's. It
// returns both scales.
func (p *Prior) gatherPool(request *framework.PriorRequest) (extent, spread float64) {
	n, history, process := len(request.Center), request.History, &p.process
	p.nearby = p.nearby[:0]
	for index := range history.Len() {
		p.nearby = append(p.nearby, neighbor{index, floats.Distance(history.Point(index), request.Center, 2)})
	}
	slices.SortFunc(p.nearby, func(a, b neighbor) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(b.index, a.index))
	})
	size := min(len(p.nearby), cmp.Or(p.MaxPool, max(min(100, 10*(n+1)), 2*n+1)))
	for size > 2*n+1 && p.nearby[size-1].distance > p.PoolRadius*request.Radius {
		size--
	}

	// Halving the values keeps their differences finite.
	process.values = process.values[:0]
	for _, near := range p.nearby[:size] {
		change := history.Value(near.index)/2 - request.Value/2
		process.values = append(process.values, change)
		extent, spread = max(extent, near.distance), max(spread, math.Abs(change))
	}
	extent, spread = cmp.Or(extent, request.Radius), cmp.Or(spread, 1/extreme)
	process.points.Resize(size, n)
	for i, near := range p.nearby[:size] {
		process.values[i] /= spread
		for j, x := range history.Point(near.index) {
			process.points.Set(i, j, (x-request.Center[j])/extent)
		}
	}
	process.kernels, process.shape = request.Kernels, squaredExponential
	if p.Kernel == "matern" {
		process.shape = matern
	}
	process.measure()
	process.detrend()
	return extent, min(2*spread, math.MaxFloat64)
}

// setPrecision inverts the posterior covariance. The method clips the result
// (124), so +Inf stands for w_max and next to nothing for w_min.
func (p *Prior) setPrecision(q int, spread float64) error {
	scale := min(max(p.process.amplitude*spread*spread, 1/extreme), extreme)
	precision := &p.answer.Precision
	if p.Precision == "full" {
		precision.Dense = slices.Grow(precision.Dense[:0], q*q)[:q*q]
		return p.moments.precision(kernels.Matrix{Rows: q, Cols: q, Stride: q, Data: precision.Dense}, scale)
	}
	precision.Diagonal = slices.Grow(precision.Diagonal[:0], q)[:q]
	variances := p.moments.variances(precision.Diagonal)
	for i := range precision.Diagonal {
		if i < len(variances) {
			precision.Diagonal[i] = min(max(1/(scale*variances[i]), 1/extreme), extreme)
		} else {
			precision.Diagonal[i] = 1 / extreme
		}
	}
	precision.Diagonal[0] = math.Inf(1)
	return nil
}
