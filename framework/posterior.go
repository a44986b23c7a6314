package framework

import (
	"slices"

	"github.com/buplab/buplab/kernels"
)

// Variance returns the posterior variance of the model's value at x, in the
// units that [Geometry] describes.
func (c *Completion) Variance(x []float64) float64 {
	c.work = resized(c.work, len(c.values))
	return c.condition(c.work, x) / c.unit
}

// lagrange writes to dst the value at x of each point's Lagrange function,
// M⁻¹k(x), and returns the posterior variance β at x in the units of M.
// Putting x in place of point j multiplies det M by β·(M⁻¹)ⱼⱼ + dst[j]².
func (c *Completion) lagrange(dst, x []float64) float64 {
	variance := c.condition(dst, x)
	c.kernels.Solve(c.flatFactor, c.fixed)
	for k, weight := range c.fixed {
		c.kernels.Axpy(weight, c.flatRows.Row(k), dst)
	}
	c.kernels.Solve(c.factor, dst)
	return variance
}

// lagrangeFunction writes the scaled coefficients of the completion that is 1
// at point j of the set and 0 at the others.
func (c *Completion) lagrangeFunction(coefficients []float64, j int) {
	clear(coefficients)
	c.work = resized(c.work, len(c.values))
	clear(c.work)
	c.work[j] = 1
	c.correct(coefficients, c.work)
}

// inverseDiagonal writes the diagonal of M⁻¹ to dst. Entry j is one over the
// posterior variance at point j given the others.
func (c *Completion) inverseDiagonal(dst []float64) {
	rows, inverse, fitted := len(c.values), &c.scratch[0], &c.scratch[1]
	inverse.Resize(rows, rows)
	inverse.Zero()
	for i := range rows {
		inverse.Set(i, i, 1)
	}
	c.kernels.SolveTMatrix(c.factor, *inverse)
	clear(dst)
	for i := range rows {
		addSquares(dst, inverse.Row(i), 1)
	}
	fitted.Resize(len(c.flat), rows)
	c.kernels.Mul(*fitted, c.flatRows, *inverse)
	c.kernels.SolveTMatrix(c.flatFactor, *fitted)
	for k := range c.flat {
		addSquares(dst, fitted.Row(k), -1)
	}
}

// condition returns the posterior variance at x, and leaves whitened and
// c.fixed as [Completion.whiten] does.
func (c *Completion) condition(whitened, x []float64) float64 {
	spare := len(c.values)
	c.covariance.embed(&c.set, spare, x, c.center, c.radius)
	c.row = resized(c.row, spare+1)
	c.covariance.cross(c.row, &c.set, spare)
	copy(whitened, c.row)
	c.fixed = resized(c.fixed, len(c.flat))
	for k, coefficient := range c.flat {
		c.fixed[k] = c.set.affine.At(spare, coefficient)
	}
	c.whiten(whitened, c.fixed)
	return max(c.row[spare]-c.kernels.Dot(whitened, whitened)+c.kernels.Dot(c.fixed, c.fixed), 0)
}

// whiten takes a quantity's prior covariances with the set, and its weights on
// the flat coefficients. It rewrites them so that the posterior variance is the
// prior's, minus ‖covariances‖², plus ‖weights‖².
func (c *Completion) whiten(covariances, weights []float64) {
	c.kernels.SolveT(c.factor, covariances)
	for k := range weights {
		weights[k] -= c.kernels.Dot(c.flatRows.Row(k), covariances)
	}
	c.kernels.SolveT(c.flatFactor, weights)
}

// SlopeCovariance writes the slope's posterior covariance to the n×n dst, in
// the units that [Geometry] describes.
func (c *Completion) SlopeCovariance(dst kernels.Matrix) {
	n, rows, cov := len(c.center), len(c.values), &c.covariance
	slopes, whitened, product := &c.scratch[0], &c.scratch[1], &c.scratch[2]
	slopes.Resize(n, len(cov.weights))
	whitened.Resize(n, rows+len(c.flat))
	whitened.Zero()
	c.work = resized(c.work, len(cov.weights))
	for i := range n {
		c.embedCoefficient(slopes.Row(i), 1+i)
		for k, xi := range slopes.Row(i) {
			c.work[k] = cov.weights[k] * xi
		}
		covariances, weights := whitened.Row(i)[:rows], whitened.Row(i)[rows:]
		c.kernels.MulVec(covariances, c.set.xi.View(0, 0, rows, len(c.work)), c.work)
		if k := slices.Index(c.flat, 1+i); k >= 0 {
			weights[k] = 1
		}
		c.whiten(covariances, weights)
	}
	c.work = resized(c.work, whitened.Cols)
	fill(c.work[:rows], -1)
	fill(c.work[rows:], 1)
	product.Resize(n, n)
	c.kernels.Schur(*product, *whitened, c.work)
	c.kernels.Schur(dst, *slopes, cov.weights)
	for i := range n {
		for j := i; j < n; j++ {
			dst.Set(i, j, (dst.At(i, j)+product.At(i, j))/c.unit)
		}
	}
	dst.MirrorUpper()
}

// embedCoefficient writes the covariance's columns ξ for the value or a slope,
// as [covariance.embed] does for a point.
func (c *Completion) embedCoefficient(xi []float64, index int) {
	clear(xi)
	if dense := c.covariance.dense; dense.Rows > 0 {
		xi[index] = 1
		c.kernels.SolveT(dense, xi)
	}
	for k, column := range c.covariance.columns {
		if column.index == index {
			xi[k] = 1
		}
	}
}
