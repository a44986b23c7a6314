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

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	// maxDenseDim keeps the q×q covariance, and its eigendecomposition at every
	// call, within a few seconds.
	maxDenseDim = 50
	// extreme bounds what is returned, so that it stays finite and positive
	// whatever the objective's units.
	extreme = 1e150
)

// Source is the Gaussian-process prior.
type Source struct {
	Kernel          string  `option:"kernel" choices:"squared-exponential,matern" help:"the covariance function; matern has smoothness 7/2"`
	Precision       string  `option:"precision" choices:"diagonal,dense,gradient" help:"from each variance (124), the whole covariance, or the gradient's variances alone"`
	MaxPool         int     `option:"max_pool" range:"[0,5000]" help:"most points in the fit; 0 means min(100, 10(n+1)), and at least 2n+1"`
	PoolRadiusRatio float64 `option:"pool_radius_ratio" range:"(0,inf)" help:"points more radii away than this are left out, except the nearest 2n+1"`
	LengthScale     float64 `option:"length_scale" range:"[1e-3,1e3]" help:"where the fit of the length scale starts, in units of the pool's extent"`
	Refit           bool    `option:"refit" help:"fit the length scale and noise by marginal likelihood"`
	RefitInterval   int     `option:"refit_interval" range:"[0,inf)" help:"calls between such fits; 0 means max(20, 2n)"`

	process    process
	calls      int // since the last refit
	fittedSize int // of the pool at the last refit
	nearby     []nearest.Point
	moments    moments
	answer     framework.Prior
}

// New returns the prior named gp, with its default options.
func New() *Source {
	return &Source{Kernel: "squared-exponential", Precision: "diagonal", PoolRadiusRatio: 5, LengthScale: 2, Refit: true}
}

// ValidateDim returns an error if the options do not suit n variables.
func (s *Source) ValidateDim(n int) error {
	if s.Precision == "dense" && n > maxDenseDim {
		return fmt.Errorf("gp: dense precision takes at most %d variables, not %d; use diagonal or gradient", maxDenseDim, n)
	}
	return nil
}

// Prior implements [framework.PriorSource].
func (s *Source) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n, process := len(request.Center), &s.process
	if err := s.ValidateDim(n); err != nil {
		return framework.Prior{}, err
	}
	extent, spread := s.gatherPool(request)
	if s.fittedSize == 0 {
		process.length, process.nugget = s.LengthScale, leastNugget
	}
	// A fit to the first few points says little about a pool half as large again.
	size, interval := process.points.Rows, cmp.Or(s.RefitInterval, max(20, 2*n))
	if s.calls++; s.Refit && (s.calls >= interval || 2*size > 3*s.fittedSize) {
		process.maximizeLikelihood()
		s.calls, s.fittedSize = 0, size
	}
	if !process.fitSoundly() {
		return framework.Prior{}, fmt.Errorf("gp: cannot fit the %d points nearest the centre", size)
	}

	q := framework.CoefficientCount(n)
	s.answer.Mean = vec.Resized(s.answer.Mean, q)
	s.moments.differentiate(process, request.Radius/extent, s.Precision != "gradient")
	s.moments.mean(s.answer.Mean)
	for i, coefficient := range s.answer.Mean {
		s.answer.Mean[i] = min(max(coefficient*spread, -extreme*extreme), extreme*extreme)
	}
	s.answer.Mean[0] = request.Value
	return s.answer, s.setPrecision(q, spread)
}

// gatherPool hands the process the nearest points, scaled to lie within 1 of
// the centre, and their values, scaled to lie within 1 of the centre's. It
// returns both scales.
func (s *Source) gatherPool(request *framework.PriorRequest) (extent, spread float64) {
	n, history, process := len(request.Center), request.History, &s.process
	s.nearby = s.nearby[:0]
	for index := range history.Len() {
		away := floats.Distance(history.Point(index), request.Center, 2)
		s.nearby = append(s.nearby, nearest.Point{Index: index, Distance: away})
	}
	nearest.Sort(s.nearby)
	size := min(len(s.nearby), cmp.Or(s.MaxPool, max(min(100, 10*(n+1)), 2*n+1)))
	for size > 2*n+1 && s.nearby[size-1].Distance > s.PoolRadiusRatio*request.Radius {
		size--
	}

	// Halving the values keeps their differences finite.
	process.values = process.values[:0]
	for _, near := range s.nearby[:size] {
		change := history.Value(near.Index)/2 - request.Value/2
		process.values = append(process.values, change)
		extent, spread = max(extent, near.Distance), max(spread, math.Abs(change))
	}
	extent, spread = cmp.Or(extent, request.Radius), cmp.Or(spread, 1/extreme)
	process.points.Resize(size, n)
	for i, near := range s.nearby[:size] {
		process.values[i] /= spread
		for j, x := range history.Point(near.Index) {
			process.points.Set(i, j, (x-request.Center[j])/extent)
		}
	}
	process.kernels, process.shape = request.Kernels, squaredExponential
	if s.Kernel == "matern" {
		process.shape = matern
	}
	process.measure()
	process.detrend()
	return extent, min(2*spread, math.MaxFloat64)
}

// setPrecision inverts the posterior covariance. The method clips the result
// (124), so +Inf stands for w_max and next to nothing for w_min.
func (s *Source) setPrecision(q int, spread float64) error {
	scale := min(max(s.process.amplitude*spread*spread, 1/extreme), extreme)
	precision := &s.answer.Precision
	if s.Precision == "dense" {
		precision.Dense = vec.Resized(precision.Dense, q*q)
		return s.moments.precision(kernels.Matrix{Rows: q, Cols: q, Stride: q, Data: precision.Dense}, scale)
	}
	precision.Diagonal = vec.Resized(precision.Diagonal, q)
	variances := s.moments.variances(precision.Diagonal)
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
