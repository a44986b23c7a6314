package bench

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/buplab/buplab/kernels"
)

// gonum's own update of a Cholesky factor also estimates a condition number,
// which ours does not. These make the rotations alone, with gonum's BLAS.

func updateWithGonum(u kernels.Matrix, x []float64) {
	for i := range x {
		row := u.Row(i)[i:]
		cos, sin, _, _ := blas64.Rotg(row[0], x[i])
		blas64.Rot(vector(row), vector(x[i:]), cos, sin)
	}
}

func downdateWithGonum(u kernels.Matrix, x []float64) {
	blas64.Trsv(blas.Trans, triangular(u), vector(x))
	folded := math.Sqrt(1 - blas64.Dot(vector(x), vector(x)))
	for i := len(x) - 1; i >= 0; i-- {
		var cos, sin float64
		cos, sin, folded, _ = blas64.Rotg(folded, x[i])
		x[i] = 0
		blas64.Rot(vector(x[i:]), vector(u.Row(i)[i:]), cos, sin)
	}
}
