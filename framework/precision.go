package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
)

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

// fullDiagonal returns q diagonal entries for any w, in the storage of dst. For
// a metric alone they leave the value and slope free and add no variance.
func fullDiagonal(dst []float64, w Precision, n int) []float64 {
	q := CoefficientCount(n)
	dst = vec.Resized(dst, q)
	switch {
	case len(w.Diagonal) > 0:
		copy(dst, w.Diagonal)
	case len(w.Dense) > 0:
		for i := range dst {
			dst[i] = w.Dense[i*q+i]
		}
	default:
		clear(dst[:1+n])
		vec.Fill(dst[1+n:], math.Inf(1))
	}
	return dst
}

// curvatureVariance returns about the variance that w gives the quadratic terms
// at a point of length 1. It is exactly 1 for the metric P = I.
func curvatureVariance(w Precision, n int) float64 {
	q, trace, sum := CoefficientCount(n), 0.0, 0.0
	for i := 0; i < len(w.Metric); i += n + 1 {
		trace += w.Metric[i]
	}
	for i := 1 + n; i < len(w.Diagonal); i++ {
		sum += 1 / w.Diagonal[i]
	}
	for i := (1 + n) * (q + 1); i < len(w.Dense); i += q + 1 {
		sum += 1 / w.Dense[i]
	}
	mean := trace / float64(n)
	if variance := mean*mean + sum/float64(n*(n+3)); variance > 0 {
		return variance
	}
	return 1
}
