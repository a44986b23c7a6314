// Package covariance turns a precision W into covariances between points, without
// forming W⁻¹. The completions and the posterior build on it.
package covariance

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Covariance is W⁻¹ in the form that makes the Schur complement A·W⁻¹·Aᵀ of
// (36) cheap. Between two scaled points it is
//
//	φ(u)ᵀW⁻¹φ(v) = (uᵀPv)² + background·(uᵀv)² + Σₖ weightₖ·ξₖ(u)·ξₖ(v).
//
// For a diagonal W the background stands for the variance that most Hessian
// entries share, and the columns ξ are the features that differ from it. For a
// dense W = FᵀF they are F⁻ᵀφ.
type Covariance struct {
	kernels *kernels.Set
	n       int

	metric     kernels.Matrix // P; no rows if there is none
	metricRoot kernels.Matrix // its Cholesky factor
	Background float64
	Columns    []Monomial
	Weights    []float64
	Dense      kernels.Matrix // F; no rows unless W is dense
	skipped    int            // leading features that the caller deals with itself

	products kernels.Matrix
	scratch  []float64
	spread   []float64
}

// Monomial is the feature factor·ũᵢ·ũⱼ of ũ = [1, u], and its place in φ.
type Monomial struct {
	I, J, Index int
	Factor      float64
}

// Points holds scaled points, row by row, with what a covariance needs of them.
type Points struct {
	Affine kernels.Matrix // [1, u]
	rooted kernels.Matrix // P's Cholesky factor times u
	Xi     kernels.Matrix
}

// U returns the view of the first rows of u.
func (d *Points) U(rows int) kernels.Matrix {
	return d.Affine.View(0, 1, rows, d.Affine.Cols-1)
}

// Set takes up a precision that has passed [core.Prior.Check]. With withAffine
// false it leaves out the value and the slope; with true, their precisions
// must be positive.
func (c *Covariance) Set(set *kernels.Set, n int, w core.Precision, withAffine bool) {
	c.kernels, c.n, c.Background = set, n, 0
	c.Columns, c.Weights = c.Columns[:0], c.Weights[:0]
	c.metric.Rows, c.Dense.Rows = 0, 0
	c.skipped = 1 + n
	if withAffine {
		c.skipped = 0
	}
	if len(w.Metric) > 0 {
		c.metric.Resize(n, n)
		c.metric.CopyFrom(vec.Square(w.Metric, n))
		c.metric.MirrorUpper()
		c.factor(&c.metricRoot, c.metric)
	}
	if len(w.Diagonal) > 0 {
		c.setDiagonal(w.Diagonal, majority(w.Diagonal[1+2*n:]))
	}
	if len(w.Dense) > 0 {
		q := core.CoefficientCount(n)
		c.factor(&c.Dense, vec.Square(w.Dense, q))
		for range q - c.skipped {
			c.Weights = append(c.Weights, 1)
		}
	}
}

func (c *Covariance) factor(dst *kernels.Matrix, definite kernels.Matrix) {
	dst.Resize(definite.Rows, definite.Cols)
	dst.CopyFrom(definite)
	c.kernels.Cholesky(*dst)
	for i := range dst.Rows {
		clear(dst.Row(i)[:i])
	}
}

// SpellOutBackground replaces the background by columns.
func (c *Covariance) SpellOutBackground(diagonal []float64) {
	if c.Background != 0 {
		c.setDiagonal(diagonal, math.Inf(1))
	}
}

// setDiagonal makes the background stand for cross terms of precision shared.
func (c *Covariance) setDiagonal(w []float64, shared float64) {
	n := c.n
	c.Columns, c.Weights = c.Columns[:0], c.Weights[:0]
	add := func(m Monomial, weight float64) {
		if weight != 0 {
			c.Columns, c.Weights = append(c.Columns, m), append(c.Weights, weight)
		}
	}
	for i := c.skipped; i <= n; i++ {
		add(Monomial{0, i, i, 1}, 1/w[i])
	}
	// (uᵀv)² gives each cross term the variance 2 and each square 4.
	c.Background = 1 / shared / 2
	index := 1 + 2*n
	for i := 1; i <= n; i++ {
		add(Monomial{i, i, n + i, 0.5}, 1/w[n+i]-4*c.Background)
		for j := i + 1; j <= n; j++ {
			if w[index] != shared {
				add(Monomial{i, j, index, 1}, 1/w[index]-2*c.Background)
			}
			index++
		}
	}
}

// majority returns the value that more than half of w have, or else +Inf.
func majority(w []float64) float64 {
	candidate, lead := 0.0, 0
	for _, v := range w {
		switch {
		case lead == 0:
			candidate, lead = v, 1
		case v == candidate:
			lead++
		default:
			lead--
		}
	}
	count := 0
	for _, v := range w {
		if v == candidate {
			count++
		}
	}
	if 2*count <= len(w) {
		return math.Inf(1)
	}
	return candidate
}

// Reserve gives d room for rows points.
func (c *Covariance) Reserve(d *Points, rows int) {
	d.Affine.Resize(rows, 1+c.n)
	d.rooted.Resize(rows, c.n)
	d.Xi.Resize(rows, len(c.Weights))
}

// Embed makes row i of d the point x, seen from center at radius.
func (c *Covariance) Embed(d *Points, i int, x, center []float64, radius float64) {
	affine := d.Affine.Row(i)
	affine[0] = 1
	vec.Displacement(affine[1:], x, center, radius)
	if c.metric.Rows > 0 {
		c.kernels.MulVec(d.rooted.Row(i), c.metricRoot, affine[1:])
	}
	c.FillColumns(d, i)
}

// FillColumns computes ξ for row i of d, whose point is in place.
func (c *Covariance) FillColumns(d *Points, i int) {
	affine, xi := d.Affine.Row(i), d.Xi.Row(i)
	columns, products := c.Columns, xi
	if len(columns) > c.n && columns[c.n].Index == c.n {
		// The value and every slope have a column, and those are [1, u] itself.
		columns, products = columns[1+c.n:], xi[copy(xi, affine):]
	}
	products = products[:len(columns)]
	for k := range columns {
		m := &columns[k]
		products[k] = m.Factor * affine[m.I] * affine[m.J]
	}
	if c.Dense.Rows > 0 {
		c.scratch = vec.Resized(c.scratch, c.Dense.Rows)
		core.Features(c.scratch, affine[1:])
		c.kernels.SolveT(c.Dense, c.scratch)
		copy(xi, c.scratch[c.skipped:])
	}
}

// Gram writes the upper triangle of A·W⁻¹·Aᵀ for the first dst.Rows points of
// d. With a metric, it leaves the products uᵀPv in c.products.
func (c *Covariance) Gram(dst kernels.Matrix, d *Points) {
	rows := dst.Rows
	if len(c.Weights) > 0 {
		c.kernels.Schur(dst, d.Xi.View(0, 0, rows, d.Xi.Cols), c.Weights)
	} else {
		dst.Zero()
	}
	if c.Background != 0 {
		c.addSquaredProducts(dst, d.U(rows), c.Background)
	}
	if c.metric.Rows > 0 {
		c.addSquaredProducts(dst, d.rooted.View(0, 0, rows, c.n), 1)
	}
}

func (c *Covariance) addSquaredProducts(dst, points kernels.Matrix, weight float64) {
	c.products.Resize(dst.Rows, dst.Rows)
	c.kernels.Schur(c.products, points, nil)
	for i := range dst.Rows {
		AddSquares(dst.Row(i)[i:], c.products.Row(i)[i:], weight)
	}
}

// AddSquares adds weight times the square of each value to dst.
func AddSquares(dst, values []float64, weight float64) {
	for k, v := range values[:len(dst)] {
		dst[k] += weight * v * v
	}
}

// Cross writes the covariances of point i with the first len(dst) points of d.
// With a metric, it leaves the products uᵀPv in c.spread.
func (c *Covariance) Cross(dst []float64, d *Points, i int) {
	rows := len(dst)
	c.spread = vec.Resized(c.spread, rows)
	clear(dst)
	if len(c.Weights) > 0 {
		c.scratch = vec.Resized(c.scratch, len(c.Weights))
		for k, xi := range d.Xi.Row(i) {
			c.scratch[k] = c.Weights[k] * xi
		}
		c.kernels.MulVec(dst, d.Xi.View(0, 0, rows, d.Xi.Cols), c.scratch)
	}
	if c.Background != 0 {
		c.kernels.MulVec(c.spread, d.U(rows), d.Affine.Row(i)[1:])
		AddSquares(dst, c.spread, c.Background)
	}
	if c.metric.Rows > 0 {
		c.kernels.MulVec(c.spread, d.rooted.View(0, 0, rows, c.n), d.rooted.Row(i))
		AddSquares(dst, c.spread, 1)
	}
}

// AddCorrection adds W⁻¹Aᵀλ of (37), for the first len(lambda) points of d, to
// the scaled coefficients.
func (c *Covariance) AddCorrection(coefficients []float64, d *Points, lambda []float64) {
	c.addColumns(coefficients, d, lambda)
	rows := len(lambda)
	if c.Background != 0 {
		c.addOuterProducts(coefficients, d.U(rows), lambda, 2*c.Background)
	}
	if c.metric.Rows > 0 {
		c.spread = vec.Resized(c.spread, rows*c.n)
		bent := kernels.Matrix{Rows: rows, Cols: c.n, Stride: c.n, Data: c.spread}
		c.kernels.Mul(bent, d.U(rows), c.metric)
		c.addOuterProducts(coefficients, bent, lambda, 2)
	}
}

// addColumns adds the share of the columns ξ in W⁻¹Aᵀλ.
func (c *Covariance) addColumns(coefficients []float64, d *Points, lambda []float64) {
	if len(c.Weights) == 0 {
		return
	}
	c.scratch = vec.Resized(c.scratch, c.skipped+len(c.Weights))
	sums := c.scratch[c.skipped:]
	c.kernels.MulVecT(sums, d.Xi.View(0, 0, len(lambda), d.Xi.Cols), lambda)
	for k, m := range c.Columns {
		coefficients[m.Index] += c.Weights[k] * sums[k]
	}
	if c.Dense.Rows > 0 {
		clear(c.scratch[:c.skipped])
		c.kernels.Solve(c.Dense, c.scratch)
		c.kernels.Axpy(1, c.scratch, coefficients)
	}
}

// addOuterProducts adds factor·Σᵢ weightᵢ·rowᵢ·rowᵢᵀ to the Hessian block.
func (c *Covariance) addOuterProducts(coefficients []float64, rows kernels.Matrix, weights []float64, factor float64) {
	n := c.n
	c.products.Resize(n, n)
	c.kernels.SchurT(c.products, rows, weights)
	above := coefficients[1+2*n:]
	for i := range n {
		row := c.products.Row(i)
		coefficients[1+n+i] += factor * row[i]
		c.kernels.Axpy(factor, row[i+1:], above[:n-i-1])
		above = above[n-i-1:]
	}
}
