package framework

import (
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Completion chooses the quadratic that fits a working set and lies nearest to
// a prior mean, in the norm of the prior's precision (§3.1).
//
// Call SetPrecision, then Factor, then Complete. After Factor it is the
// [Geometry] of the set. Once it has seen its largest problem, it allocates
// nothing.
type Completion struct {
	kernels    *kernels.Set
	covariance covariance
	center     []float64
	radius     float64
	unit       float64 // the prior variance of the curvature terms at the radius

	set    design         // the working set, and a spare row for one more point
	values []float64      // b of (21)
	factor kernels.Matrix // F, with FᵀF = M + R

	// A value or slope of precision zero is fitted by generalised least squares,
	// which is the limit τ → 0 of (30) without its ill conditioning.
	flat       []int          // the coefficients of precision zero
	flatRows   kernels.Matrix // their columns of A, each times F⁻ᵀ, as rows
	flatFactor kernels.Matrix // the Cholesky factor of those rows' products

	diagonal         []float64
	others           design
	work, row, fixed []float64
	hessian          kernels.Matrix
	scratch          [3]kernels.Matrix
}

// NewCompletion returns a completion that computes with the given kernels.
func NewCompletion(set *kernels.Set) *Completion {
	return &Completion{kernels: set}
}

// SetPrecision fixes W, which must pass [Prior.Check], and the centre and
// radius of the scaled coefficients (19).
func (c *Completion) SetPrecision(w Precision, center []float64, radius float64) {
	n := len(center)
	c.center, c.radius = append(c.center[:0], center...), radius
	c.flat, c.unit = c.flat[:0], curvatureVariance(w, n)
	if len(w.Dense) == 0 {
		c.diagonal = fullDiagonal(c.diagonal, w, n)
		for i, weight := range c.diagonal[:1+n] {
			if weight == 0 {
				// The fit cancels any variance here; one that keeps M definite serves.
				c.flat, c.diagonal[i] = append(c.flat, i), 1/c.unit
			}
		}
		w.Diagonal = c.diagonal
	}
	c.covariance.set(c.kernels, n, w, true)
}

// GeometryMatrix writes M = A·W⁻¹·Aᵀ of (49) for the given points to the upper
// triangle of the square dst. It leaves the factored set alone.
func (c *Completion) GeometryMatrix(dst kernels.Matrix, points [][]float64) {
	c.covariance.reserve(&c.others, len(points))
	for i, x := range points {
		c.covariance.embed(&c.others, i, x, c.center, c.radius)
	}
	c.covariance.gram(dst, &c.others)
}

// Factor takes up a working set, given as indices into history with the centre
// first. It returns false if the set does not determine a model.
//
// The variances in noise, one for each point, are the diagonal of R. Nil gives
// the hard completion (37), and positive ones the soft completion (39). With
// zero for the centre alone, the completion is (120).
func (c *Completion) Factor(history *History, set []int, noise []float64) bool {
	c.covariance.reserve(&c.set, len(set)+1)
	c.values = vec.Resized(c.values, len(set))
	for i, index := range set {
		c.covariance.embed(&c.set, i, history.Point(index), c.center, c.radius)
		c.values[i] = history.Value(index)
	}
	c.factor.Resize(len(set), len(set))
	c.covariance.gram(c.factor, &c.set)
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
			columns.Set(i, k, c.set.affine.At(i, coefficient))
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
// MAP model, in place. [Model.SetCoefficients] makes a model of them.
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
	c.covariance.addCorrection(coefficients, &c.set, lambda)
}

// residuals returns b − A·coefficients without forming A.
func (c *Completion) residuals(coefficients []float64) []float64 {
	n, rows := len(c.center), len(c.values)
	vec.CurvatureForm(&c.hessian, coefficients, n)
	points, bent := c.set.points(rows), &c.scratch[0]
	bent.Resize(rows, n)
	c.kernels.Mul(*bent, points, c.hessian)
	c.work = vec.Resized(c.work, rows)
	for i, value := range c.values {
		u := points.Row(i)
		c.work[i] = (value - coefficients[0]) - c.kernels.Dot(u, coefficients[1:1+n]) - c.kernels.Dot(u, bent.Row(i))
	}
	return c.work
}
