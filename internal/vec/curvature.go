package vec

import "github.com/buplab/buplab/kernels"

// CurvatureForm makes dst the upper triangle, with a halved diagonal, of the
// Hessian in the coefficients of a quadratic in n variables. Then ½uᵀHu is
// uᵀ·dst·u.
func CurvatureForm(dst *kernels.Matrix, coefficients []float64, n int) {
	dst.Resize(n, n)
	above := coefficients[1+2*n:]
	for i := range n {
		row := dst.Row(i)
		clear(row[:i])
		row[i] = coefficients[1+n+i] / 2
		above = above[copy(row[i+1:], above):]
	}
}
