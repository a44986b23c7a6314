// Package priorcheck says what is wrong with a prior. It serves both
// core.Prior.Check and the loops, which bring their own scratch.
package priorcheck

import (
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Precision has the fields of core.Precision.
type Precision struct{ Diagonal, Metric, Dense []float64 }

// Check returns an error that names the first thing wrong with a prior in n variables.
func Check(mean []float64, w Precision, n int, set *kernels.Set, scratch *kernels.Matrix) error {
	if len(mean)+len(w.Diagonal)+len(w.Metric)+len(w.Dense) == 0 {
		return errors.New("the prior is empty: give a mean, a precision or both")
	}
	if err := Mean(mean, n); err != nil {
		return err
	}
	return w.Check(n, set, scratch)
}

// Mean is [Check] for the mean alone.
func Mean(mean []float64, n int) error {
	if q := coefficientCount(n); len(mean) != q {
		return fmt.Errorf("the mean has %d entries, but %d variables need %d", len(mean), n, q)
	}
	if i := vec.FirstNonFinite(mean); i >= 0 {
		return fmt.Errorf("entry %d of the mean is %v", i, mean[i])
	}
	return nil
}

func coefficientCount(n int) int { return (n + 1) * (n + 2) / 2 }

// Check is [Check] for the precision alone.
func (w Precision) Check(n int, set *kernels.Set, scratch *kernels.Matrix) error {
	q, diagonal, metric, dense := coefficientCount(n), w.Diagonal, w.Metric, w.Dense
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
	return checkDiagonal(diagonal, n, q)
}

func checkDiagonal(diagonal []float64, n, q int) error {
	if len(diagonal) != q {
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
	matrix := vec.Square(entries, order)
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
