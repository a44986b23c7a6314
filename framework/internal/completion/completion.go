// Package completion holds the paper's MAP completions (37), (39) and (120), the
// clipping (31) of a precision, and the certificate (50).
//
// Package framework exports [Completion] and [Certificate] by alias, so their
// methods are public API. What only the loops need is written as functions.
package completion

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/covariance"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Completion chooses the quadratic that fits a working set and lies nearest to
// a prior mean, in the norm of the prior's precision (§3.1).
//
// Call SetPrecision, then Factor, then Complete. After Factor it is the
// [core.Geometry] of the set. Once it has seen its largest problem, it allocates
// nothing.
type Completion struct {
	kernels    *kernels.Set
	covariance covariance.Covariance
	center     []float64
	radius     float64
	unit       float64 // the prior variance of the curvature terms at the radius

	set    covariance.Points // the working set, and a spare row for one more point
	values []float64         // b of (21)
	factor kernels.Matrix    // F, with FᵀF = M + R

	// A value or slope of precision zero is fitted by generalised least squares,
	// which is the limit τ → 0 of (30) without its ill conditioning.
	flat       []int          // the coefficients of precision zero
	flatRows   kernels.Matrix // their columns of A, each times F⁻ᵀ, as rows
	flatFactor kernels.Matrix // the Cholesky factor of those rows' products

	diagonal         []float64
	others           covariance.Points
	work, row, fixed []float64
	hessian          kernels.Matrix
	scratch          [3]kernels.Matrix
}

// New returns a completion that computes with the given kernels.
func New(set *kernels.Set) *Completion {
	return &Completion{kernels: set}
}

// SetPrecision fixes W, which must pass [core.Prior.Check], and the centre and
// radius of the scaled coefficients (19).
func (c *Completion) SetPrecision(w core.Precision, center []float64, radius float64) {
	n := len(center)
	c.center, c.radius = append(c.center[:0], center...), radius
	c.flat, c.unit = c.flat[:0], covariance.CurvatureVariance(w, n)
	if len(w.Dense) == 0 {
		c.diagonal = covariance.FullDiagonal(c.diagonal, w, n)
		for i, weight := range c.diagonal[:1+n] {
			if weight == 0 {
				// The fit cancels any variance here; one that keeps M definite serves.
				c.flat, c.diagonal[i] = append(c.flat, i), 1/c.unit
			}
		}
		w.Diagonal = c.diagonal
	}
	c.covariance.Set(c.kernels, n, w, true)
}

// GeometryMatrix writes M = A·W⁻¹·Aᵀ of (49) for the given points to the upper
// triangle of the square dst. It leaves the factored set alone.
func (c *Completion) GeometryMatrix(dst kernels.Matrix, points [][]float64) {
	c.covariance.Reserve(&c.others, len(points))
	for i, x := range points {
		c.covariance.Embed(&c.others, i, x, c.center, c.radius)
	}
	c.covariance.Gram(dst, &c.others)
}

// Factor takes up a working set, given as indices into history with the centre
// first. It returns false if the set does not determine a model.
//
// The variances in noise, one for each point, are the diagonal of R. Nil gives
// the hard completion (37), and positive ones the soft completion (39). With
// zero for the centre alone, the completion is (120).
func (c *Completion) Factor(history *core.History, set []int, noise []float64) bool {
	c.covariance.Reserve(&c.set, len(set)+1)
	c.values = vec.Resized(c.values, len(set))
	for i, index := range set {
		c.covariance.Embed(&c.set, i, history.Point(index), c.center, c.radius)
		c.values[i] = history.Value(index)
	}
	c.factor.Resize(len(set), len(set))
	c.covariance.Gram(c.factor, &c.set)
	for i, variance := range noise {
		c.factor.Row(i)[i] += variance
	}
	return c.kernels.Cholesky(c.factor) && c.factorFlat()
}

func (c *Completion) factorFlat() bool {
	columns := &c.scratch[0]
	columns.Resize(len(c.values), len(c.flat))
	c.flatRows.Resize(len(c.flat), len(c.values))
	c.flatFactor.Resize(len(c.flat), len(c.flat))
	for i := range c.values {
		for k, coefficient := range c.flat {
			columns.Set(i, k, c.set.Affine.At(i, coefficient))
		}
	}
	c.kernels.SolveTMatrix(c.factor, *columns)
	for i := range c.values {
		for k, entry := range columns.Row(i) {
			c.flatRows.Set(k, i, entry)
		}
	}
	c.kernels.Schur(c.flatFactor, c.flatRows, nil)
	return len(c.flat) <= len(c.values) && c.kernels.Cholesky(c.flatFactor)
}

// Complete turns the scaled coefficients of the prior mean into those of the
// MAP model, in place. [core.Model.SetCoefficients] makes a model of them.
func (c *Completion) Complete(coefficients []float64) {
	c.correct(coefficients, c.residuals(coefficients))
}

// correct adds W⁻¹Aᵀ(M + R)⁻¹ times the residuals to the coefficients. It turns
// the residuals into the multipliers λ of (36), with the opposite sign.
func (c *Completion) correct(coefficients, lambda []float64) {
	c.kernels.SolveT(c.factor, lambda)
	if len(c.flat) > 0 {
		c.fixed = vec.Resized(c.fixed, len(c.flat))
		c.kernels.MulVec(c.fixed, c.flatRows, lambda)
		c.kernels.SolveT(c.flatFactor, c.fixed)
		c.kernels.Solve(c.flatFactor, c.fixed)
		for k, coefficient := range c.flat {
			coefficients[coefficient] += c.fixed[k]
			c.kernels.Axpy(-c.fixed[k], c.flatRows.Row(k), lambda)
		}
	}
	c.kernels.Solve(c.factor, lambda)
	c.covariance.AddCorrection(coefficients, &c.set, lambda)
}

// residuals returns b − A·coefficients without forming A.
func (c *Completion) residuals(coefficients []float64) []float64 {
	n, rows := len(c.center), len(c.values)
	vec.CurvatureForm(&c.hessian, coefficients, n)
	points, bent := c.set.U(rows), &c.scratch[0]
	bent.Resize(rows, n)
	c.kernels.Mul(*bent, points, c.hessian)
	c.work = vec.Resized(c.work, rows)
	for i, value := range c.values {
		u := points.Row(i)
		c.work[i] = (value - coefficients[0]) - c.kernels.Dot(u, coefficients[1:1+n]) - c.kernels.Dot(u, bent.Row(i))
	}
	return c.work
}
