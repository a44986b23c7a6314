package framework

import (
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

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
	if i := vec.FirstNonFinite(p.Mean); i >= 0 {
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
	if i := vec.FirstNonFinite(entries); i >= 0 {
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
