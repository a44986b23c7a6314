package completion

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
	"github.com/buplab/buplab/internal/vec"
)

// Lagrange makes dst the Lagrange function of point j of the factored set: the
// completion that is 1 there and 0 at the other points. Putting x in place of
// that point multiplies det M by weight·Variance(x) + dst.At(x)².
func (c *Completion) Lagrange(dst *core.Model, j int) (weight float64) {
	coefficients := &c.scratch[2]
	coefficients.Resize(1, core.CoefficientCount(len(c.center)))
	c.lagrangeFunction(coefficients.Data, j)
	dst.SetCoefficients(coefficients.Data, c.center, c.radius)
	return c.work[j] * c.unit
}

// LagrangeValues writes to dst the value at x of each point's Lagrange function,
// M⁻¹k(x), and returns the posterior variance β at x in the units of M.
// Putting x in place of point j multiplies det M by β·(M⁻¹)ⱼⱼ + dst[j]².
func LagrangeValues(c *Completion, dst, x []float64) float64 {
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
	c.work = vec.Resized(c.work, len(c.values))
	clear(c.work)
	c.work[j] = 1
	c.correct(coefficients, c.work)
}

// InverseDiagonal writes the diagonal of M⁻¹ to dst. Entry j is one over the
// posterior variance at point j given the others.
func InverseDiagonal(c *Completion, dst []float64) {
	rows, inverse, fitted := len(c.values), &c.scratch[0], &c.scratch[1]
	inverse.Resize(rows, rows)
	inverse.Zero()
	for i := range rows {
		inverse.Set(i, i, 1)
	}
	c.kernels.SolveTMatrix(c.factor, *inverse)
	clear(dst)
	for i := range rows {
		covariance.AddSquares(dst, inverse.Row(i), 1)
	}
	fitted.Resize(len(c.flat), rows)
	c.kernels.Mul(*fitted, c.flatRows, *inverse)
	c.kernels.SolveTMatrix(c.flatFactor, *fitted)
	for k := range c.flat {
		covariance.AddSquares(dst, fitted.Row(k), -1)
	}
}
