package completion

import (
	"slices"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Variance returns the posterior variance of the model's value at x, in the
// units that [core.Geometry] describes.
func (c *Completion) Variance(x []float64) float64 {
	c.work = vec.Resized(c.work, len(c.values))
	return c.condition(c.work, x) / c.unit
}

// condition returns the posterior variance at x, and leaves whitened and
// c.fixed as [Completion.whiten] does.
func (c *Completion) condition(whitened, x []float64) float64 {
	spare := len(c.values)
	c.covariance.Embed(&c.set, spare, x, c.center, c.radius)
	c.row = vec.Resized(c.row, spare+1)
	c.covariance.Cross(c.row, &c.set, spare)
	copy(whitened, c.row)
	c.fixed = vec.Resized(c.fixed, len(c.flat))
	for k, coefficient := range c.flat {
		c.fixed[k] = c.set.Affine.At(spare, coefficient)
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
// the units that [core.Geometry] describes.
func (c *Completion) SlopeCovariance(dst kernels.Matrix) {
	n, rows, cov := len(c.center), len(c.values), &c.covariance
	slopes, whitened, product := &c.scratch[0], &c.scratch[1], &c.scratch[2]
	slopes.Resize(n, len(cov.Weights))
	whitened.Resize(n, rows+len(c.flat))
	whitened.Zero()
	c.work = vec.Resized(c.work, len(cov.Weights))
	for i := range n {
		c.embedCoefficient(slopes.Row(i), 1+i)
		for k, xi := range slopes.Row(i) {
			c.work[k] = cov.Weights[k] * xi
		}
		covariances, weights := whitened.Row(i)[:rows], whitened.Row(i)[rows:]
		c.kernels.MulVec(covariances, c.set.Xi.View(0, 0, rows, len(c.work)), c.work)
		if k := slices.Index(c.flat, 1+i); k >= 0 {
			weights[k] = 1
		}
		c.whiten(covariances, weights)
	}
	c.work = vec.Resized(c.work, whitened.Cols)
	vec.Fill(c.work[:rows], -1)
	vec.Fill(c.work[rows:], 1)
	product.Resize(n, n)
	c.kernels.Schur(*product, *whitened, c.work)
	c.kernels.Schur(dst, *slopes, cov.Weights)
	for i := range n {
		for j := i; j < n; j++ {
			dst.Set(i, j, (dst.At(i, j)+product.At(i, j))/c.unit)
		}
	}
	dst.MirrorUpper()
}

// embedCoefficient writes the covariance's columns ξ for the value or a slope,
// as [covariance.Covariance.Embed] does for a point.
func (c *Completion) embedCoefficient(xi []float64, index int) {
	clear(xi)
	if dense := c.covariance.Dense; dense.Rows > 0 {
		xi[index] = 1
		c.kernels.SolveT(dense, xi)
	}
	for k, column := range c.covariance.Columns {
		if column.Index == index {
			xi[k] = 1
		}
	}
}

// Unit returns the prior variance of the curvature terms at the radius.
func Unit(c *Completion) float64 { return c.unit }
