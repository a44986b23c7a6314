package posterior

import (
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// cardinal writes the weights that turn any whitened data into their posterior
// mean at x, as the first row of dst. With 1 + n rows, the others give the mean's
// derivatives along the scaled variables. For the covariances k with the points,
// z = F⁻ᵀk and the whitened V = F⁻ᵀU, the weights are
//
//	z + V·(VᵀV)⁻¹·([1, u] − Vᵀz).
func (f *Factor) cardinal(dst *kernels.Matrix, x []float64, rows int) {
	set, n, count := f.kernels, f.n, f.count
	f.covariances(x)
	z, gap := &f.scratch[0], &f.scratch[1]
	z.Resize(count, rows)
	if rows > 1 {
		f.covarianceSlopes(z.View(0, 1, count, n))
	}
	for i := range count {
		z.Data[i*rows] = f.row[i]
	}
	affine := f.white.View(0, 0, count, 1+n)
	gap.Resize(rows, 1+n)
	if rows == 1 {
		set.SolveT(f.triangle(), z.Data[:count])
		vec.Transpose(dst, *z)
		set.MulVecT(gap.Row(0), affine, dst.Row(0))
	} else {
		set.SolveTMatrix(f.triangle(), *z)
		vec.Transpose(dst, *z)
		set.Mul(*gap, *dst, affine)
	}

	set.Axpy(-1, f.rows.Affine.Row(count), gap.Row(0))
	for r := range rows {
		row := gap.Row(r)
		if r > 0 {
			row[r]--
		}
		set.SolveT(f.normal, row)
		set.Solve(f.normal, row)
	}
	z.Resize(rows, count)
	if rows == 1 {
		set.MulVec(z.Row(0), affine, gap.Row(0))
	} else {
		set.MulT(*z, *gap, affine)
	}
	set.Axpy(-1, z.Data[:rows*count], dst.Data)
}

// covarianceSlopes writes, for each point, the gradient of its covariance with
// the point that [Factor.covariances] has just placed.
func (f *Factor) covarianceSlopes(dst kernels.Matrix) {
	k, count := &f.kernel, f.count
	k.columnSlopes(&f.scratch[1], f.rows.Affine.Row(count)[1:])
	f.kernels.Mul(dst, f.rows.Xi.View(0, 0, count, len(k.weights)), f.scratch[1])
	for i, t := range f.products.Row(count)[:count] {
		f.kernels.Axpy(t*(2*k.square+t*(3*k.cube+t*4*k.fourth)), f.rows.bent.Row(i), dst.Row(i))
	}
}

// columnSlopes writes the gradient at u of each column ξ, times its weight, in
// the order of [taylorKernel.embed]. The precision must not be dense.
func (k *taylorKernel) columnSlopes(dst *kernels.Matrix, u []float64) {
	dst.Resize(len(k.weights), k.n)
	dst.Zero()
	c := 0
	next := func() (row []float64, weight float64) {
		c++
		return dst.Row(c - 1), k.weights[c-1]
	}
	for _, m := range k.quadratic.Columns {
		row, weight := next()
		row[m.I-1] += weight * m.Factor * u[m.J-1]
		row[m.J-1] += weight * m.Factor * u[m.I-1]
	}
	if k.trend {
		row, weight := next()
		k.kernels.MulVec(row, k.shape, u)
		vec.Scale(row, weight)
		row, weight = next()
		k.kernels.Axpy(2*weight, u, row)
	}
	for i, x := range u[:k.singles] {
		row, weight := next()
		row[i] = weight * 3 * x * x
		row, weight = next()
		row[i] = weight * 4 * x * x * x
	}
	for _, pair := range k.pairs {
		x, y := u[pair.I], u[pair.J]
		row, weight := next()
		row[pair.I], row[pair.J] = weight*2*x*y, weight*x*x
		row, weight = next()
		row[pair.I], row[pair.J] = weight*y*y, weight*2*x*y
	}
}
