package framework

import (
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/kernels"
)

// PriorSource says what a method should believe about the objective before it
// looks at the working set (Remark 3.2).
type PriorSource interface {
	// Prior returns the belief around request.Center. The caller neither
	// changes its slices nor keeps them past the next call, so a source may
	// reuse them. An error ends the run with the best point so far.
	Prior(request *PriorRequest) (Prior, error)
}

// PriorRequest is what a [PriorSource] may base its answer on.
type PriorRequest struct {
	// Center and Radius fix the scaled coefficients (19) of the answer.
	Center []float64
	Radius float64
	// Value is the objective's value at Center.
	Value float64
	// History holds every usable evaluation so far.
	History *History
	// Accepted is the last model that the method accepted. Before the first it
	// is nil, or holds the gradient and Hessian that the user gave.
	Accepted *Model
	// AcceptedRadius is the radius at which Accepted was built.
	AcceptedRadius float64
	// Space converts points to the user's variables. A method may change its
	// scales in mid-run; History is then a new one, with the same points at the
	// same indices in the new coordinates, and Accepted is converted too.
	Space Space
	// Kernels is the run's kernel set.
	Kernels *kernels.Set
}

// Prior is a Gaussian belief (29) about the q scaled coefficients.
type Prior struct {
	Mean      []float64
	Precision Precision
}

// Precision is the matrix W of (28), in a form that keeps its structure. Set
// Diagonal, Metric or both, or Dense alone. With both, their covariances add.
//
// The paper's methods clip W to [w_min, w_max] (31). The methods bup and
// bup-fast learn its overall size from the data, and use only its shape.
type Precision struct {
	// Diagonal has q entries. Zero says that nothing is known about the value
	// or a slope; a Hessian entry needs more than zero. +Inf adds no variance.
	Diagonal []float64
	// Metric is a symmetric positive definite n×n matrix P, row by row. It gives
	// the quadratic terms at two scaled points u and v the covariance (uᵀPv)²,
	// so curvature may change most where P is large. On its own it says that
	// nothing is known about the value and the slope.
	Metric []float64
	// Dense is a symmetric positive definite q×q matrix, row by row.
	Dense []float64
}

// Check returns an error that names the first thing wrong with p as a prior in
// n variables.
func (p Prior) Check(n int, set *kernels.Set) error {
	return p.check(n, set, new(kernels.Matrix))
}

func (p Prior) check(n int, set *kernels.Set, scratch *kernels.Matrix) error {
	q := CoefficientCount(n)
	if len(p.Mean) != q {
		return fmt.Errorf("the mean has %d entries, but %d variables need %d", len(p.Mean), n, q)
	}
	if i := firstNonFinite(p.Mean); i >= 0 {
		return fmt.Errorf("entry %d of the mean is %v", i, p.Mean[i])
	}
	diagonal, metric, dense := p.Precision.Diagonal, p.Precision.Metric, p.Precision.Dense
	switch {
	case len(dense) > 0 && len(diagonal)+len(metric) > 0:
		return errors.New("a dense precision cannot be combined with a diagonal or a metric")
	case len(dense) > 0:
		return checkDefinite("dense precision", dense, q, set, scratch)
	case len(diagonal)+len(metric) == 0:
		return errors.New("the precision is empty: give a diagonal, a metric or a dense matrix")
	case len(metric) > 0:
		if err := checkDefinite("metric", metric, n, set, scratch); err != nil || len(diagonal) == 0 {
			return err
		}
	}
	return checkDiagonal(diagonal, n)
}

func checkDiagonal(diagonal []float64, n int) error {
	if q := CoefficientCount(n); len(diagonal) != q {
		return fmt.Errorf("the diagonal precision has %d entries, but %d variables need %d", len(diagonal), n, q)
	}
	for i, w := range diagonal {
		if !(w > 0 || w == 0 && i <= n) {
			return fmt.Errorf("the diagonal precision is not positive definite: entry %d is %v", i, w)
		}
	}
	return nil
}

func checkDefinite(name string, entries []float64, order int, set *kernels.Set, scratch *kernels.Matrix) error {
	if len(entries) != order*order {
		return fmt.Errorf("the %s has %d entries, but needs %d×%d", name, len(entries), order, order)
	}
	if i := firstNonFinite(entries); i >= 0 {
		return fmt.Errorf("entry (%d, %d) of the %s is %v", i/order, i%order, name, entries[i])
	}
	matrix := squareMatrix(entries, order)
	for i := range order {
		for j, below := range matrix.Row(i)[:i] {
			// The slack lets through the rounding of a computed inverse.
			above := entries[j*order+i]
			if below != above && math.Abs(below-above) > 1e-6*(math.Abs(matrix.At(i, i))+math.Abs(matrix.At(j, j))) {
				return fmt.Errorf("the %s is not symmetric: entry (%d, %d) is %v, its mirror %v", name, i, j, below, above)
			}
		}
	}
	scratch.Resize(order, order)
	scratch.CopyFrom(matrix)
	if !set.Cholesky(*scratch) {
		return fmt.Errorf("the %s is not positive definite", name)
	}
	return nil
}

// priorCaller asks a source for priors on behalf of a loop, and lets only
// sound ones through.
type priorCaller struct {
	source  PriorSource
	request PriorRequest
	scratch kernels.Matrix
}

// at returns the prior around the history's point center.
func (c *priorCaller) at(run *Run, center int, radius float64, accepted *Model, acceptedRadius float64) (Prior, error) {
	c.request = PriorRequest{
		Center: run.History.Point(center), Radius: radius, Value: run.History.Value(center),
		History: run.History, Accepted: accepted, AcceptedRadius: acceptedRadius,
		Space: run.Space, Kernels: run.Kernels,
	}
	prior, err := c.source.Prior(&c.request)
	if err == nil {
		err = prior.check(run.Dim, run.Kernels, &c.scratch)
	}
	if err != nil {
		return Prior{}, fmt.Errorf("prior: %w", err)
	}
	return prior, nil
}
