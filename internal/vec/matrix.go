package vec

import (
	"math"

	"github.com/buplab/buplab/kernels"
)

// Square views entries as a square matrix, row by row.
func Square(entries []float64, order int) kernels.Matrix {
	return kernels.Matrix{Rows: order, Cols: order, Stride: order, Data: entries}
}

// SpectralNorm is the scratch for the largest magnitude of a symmetric matrix's
// eigenvalues.
type SpectralNorm struct {
	matrix      kernels.Matrix
	eigenvalues []float64
}

// Of returns the norm of a, or +Inf if it cannot be computed.
func (s *SpectralNorm) Of(a kernels.Matrix, set *kernels.Set) float64 {
	n := a.Rows
	s.matrix.Resize(n, n)
	s.matrix.CopyFrom(a)
	s.eigenvalues = Resized(s.eigenvalues, n)
	if !set.Eigen(s.matrix, s.eigenvalues, kernels.Matrix{}) {
		return math.Inf(1)
	}
	return max(-s.eigenvalues[0], s.eigenvalues[n-1])
}

// Transpose makes dst the transpose of a.
func Transpose(dst *kernels.Matrix, a kernels.Matrix) {
	dst.Resize(a.Cols, a.Rows)
	for i := range a.Rows {
		for j, entry := range a.Row(i) {
			dst.Data[j*a.Rows+i] = entry
		}
	}
}
