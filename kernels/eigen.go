package kernels

import "gonum.org/v1/gonum/lapack"
import "gonum.org/v1/gonum/blas"
import lapackgo "gonum.org/v1/gonum/lapack/gonum"

// Eigen finds the eigenvalues of the symmetric A in ascending order, and its
// eigenvectors as the rows of vectors, unless that is the zero Matrix. It reads
// the upper triangle of A and destroys A.
func (s *Set) Eigen(a Matrix, values []float64, vectors Matrix) bool {
	n := a.Rows
	if n == 0 {
		return true
	}
	for i := range n {
		for _, v := range a.Row(i)[i:] {
			if v-v != 0 {
				return false
			}
		}
	}
	s.work = resized(s.work, 70*n)
	ok := lapackgo.Implementation{}.Dsyev(lapack.EVCompute, blas.Upper, n, a.Data, a.Stride, values, s.work, len(s.work))
	for i := range vectors.Rows {
		for j := range n {
			vectors.Set(i, j, a.At(j, i))
		}
	}
	return ok
}
