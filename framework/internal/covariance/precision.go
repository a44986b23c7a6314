package covariance

import (
	"cmp"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// FullDiagonal returns q diagonal entries for any w, in the storage of dst. For
// a metric alone they leave the value and slope free and add no variance.
func FullDiagonal(dst []float64, w core.Precision, n int) []float64 {
	q := core.CoefficientCount(n)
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

// CurvatureVariance returns about the variance that w gives the quadratic terms
// at a point of length 1. It is exactly 1 for the metric P = I.
func CurvatureVariance(w core.Precision, n int) float64 { return cmp.Or(ClaimedVariance(w, n), 1) }

// ClaimedVariance is [CurvatureVariance], but zero if w gives them none.
func ClaimedVariance(w core.Precision, n int) float64 {
	q, trace, sum := core.CoefficientCount(n), 0.0, 0.0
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
	return mean*mean + sum/float64(n*(n+3))
}
