package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

func squareMatrix(entries []float64, order int) kernels.Matrix {
	return kernels.Matrix{Rows: order, Cols: order, Stride: order, Data: entries}
}

// spectralNorm is the scratch for the largest magnitude of a symmetric matrix's
// eigenvalues.
type spectralNorm struct {
	matrix      kernels.Matrix
	eigenvalues []float64
}

// of returns the norm of a, or +Inf if it cannot be computed.
func (s *spectralNorm) of(a kernels.Matrix, set *kernels.Set) float64 {
	n := a.Rows
	s.matrix.Resize(n, n)
	s.matrix.CopyFrom(a)
	s.eigenvalues = vec.Resized(s.eigenvalues, n)
	if !set.Eigen(s.matrix, s.eigenvalues, kernels.Matrix{}) {
		return math.Inf(1)
	}
	return max(-s.eigenvalues[0], s.eigenvalues[n-1])
}
