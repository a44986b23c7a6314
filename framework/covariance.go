package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// covariance is W⁻¹ in the form that makes the Schur complement A·W⁻¹·Aᵀ of
// (36) cheap. Between two scaled points it is
//
//	φ(u)ᵀW⁻¹φ(v) = (uᵀPv)² + background·(uᵀv)² + Σₖ weightₖ·ξₖ(u)·ξₖ(v).
//
// For a diagonal W the background stands for the variance that most Hessian
// entries share, and the columns ξ are the features that differ from it. For a
// dense W = FᵀF they are F⁻ᵀφ.
type covariance struct {
	kernels *kernels.Set
	n       int

	metric     kernels.Matrix // P; no rows if there is none
	metricRoot kernels.Matrix // its Cholesky factor
	background float64
	columns    []monomial
	weights    []float64
	dense      kernels.Matrix // F; no rows unless W is dense
	skipped    int            // leading features that the caller deals with itself

	products kernels.Matrix
	scratch  []float64
	spread   []float64
}

// monomial is the feature factor·ũᵢ·ũⱼ of ũ = [1, u], and its place in φ.
type monomial struct {
	i, j, index int
	factor      float64
}

// design holds scaled points, row by row, with what a covariance needs of them.
type design struct {
	affine kernels.Matrix // [1, u]
	rooted kernels.Matrix // P's Cholesky factor times u
	xi     kernels.Matrix
}

// points returns the view of the first rows of u.
func (d *design) points(rows int) kernels.Matrix {
	return d.affine.View(0, 1, rows, d.affine.Cols-1)
}

// set takes up a precision that has passed [Prior.Check]. With withAffine
// false it leaves out the value and the slope; with true, their precisions
// must be positive.
func (c *covariance) set(set *kernels.Set, n int, w Precision, withAffine bool) {
	c.kernels, c.n, c.background = set, n, 0
	c.columns, c.weights = c.columns[:0], c.weights[:0]
	c.metric.Rows, c.dense.Rows = 0, 0
	c.skipped = 1 + n
	if withAffine {
		c.skipped = 0
	}
	if len(w.Metric) > 0 {
		c.metric.Resize(n, n)
		c.metric.CopyFrom(squareMatrix(w.Metric, n))
		c.metric.MirrorUpper()
		c.factor(&c.metricRoot, c.metric)
	}
	if len(w.Diagonal) > 0 {
		c.setDiagonal(w.Diagonal, majority(w.Diagonal[1+2*n:]))
	}
	if len(w.Dense) > 0 {
		q := CoefficientCount(n)
		c.factor(&c.dense, squareMatrix(w.Dense, q))
		for range q - c.skipped {
			c.weights = append(c.weights, 1)
		}
	}
}

func (c *covariance) factor(dst *kernels.Matrix, definite kernels.Matrix) {
	dst.Resize(definite.Rows, definite.Cols)
	dst.CopyFrom(definite)
	c.kernels.Cholesky(*dst)
	for i := range dst.Rows {
		clear(dst.Row(i)[:i])
	}
}

// spellOutBackground replaces the background by columns.
func (c *covariance) spellOutBackground(diagonal []float64) {
	if c.background != 0 {
		c.setDiagonal(diagonal, math.Inf(1))
	}
}

// setDiagonal makes the background stand for cross terms of precision shared.
func (c *covariance) setDiagonal(w []float64, shared float64) {
	n := c.n
	c.columns, c.weights = c.columns[:0], c.weights[:0]
	add := func(m monomial, weight float64) {
		if weight != 0 {
			c.columns, c.weights = append(c.columns, m), append(c.weights, weight)
		}
	}
	for i := c.skipped; i <= n; i++ {
		add(monomial{0, i, i, 1}, 1/w[i])
	}
	// (uᵀv)² gives each cross term the variance 2 and each square 4.
	c.background = 1 / shared / 2
	index := 1 + 2*n
	for i := 1; i <= n; i++ {
		add(monomial{i, i, n + i, 0.5}, 1/w[n+i]-4*c.background)
		for j := i + 1; j <= n; j++ {
			if w[index] != shared {
				add(monomial{i, j, index, 1}, 1/w[index]-2*c.background)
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

// reserve gives d room for rows points.
func (c *covariance) reserve(d *design, rows int) {
	d.affine.Resize(rows, 1+c.n)
	d.rooted.Resize(rows, c.n)
	d.xi.Resize(rows, len(c.weights))
}

// embed makes row i of d the point x, seen from center at radius.
func (c *covariance) embed(d *design, i int, x, center []float64, radius float64) {
	affine := d.affine.Row(i)
	affine[0] = 1
	vec.Displacement(affine[1:], x, center, radius)
	if c.metric.Rows > 0 {
		c.kernels.MulVec(d.rooted.Row(i), c.metricRoot, affine[1:])
	}
	c.fillColumns(d, i)
}

// fillColumns computes ξ for row i of d, whose point is in place.
func (c *covariance) fillColumns(d *design, i int) {
	affine, xi := d.affine.Row(i), d.xi.Row(i)
	columns, products := c.columns, xi
	if len(columns) > c.n && columns[c.n].index == c.n {
		// The value and every slope have a column, and those are [1, u] itself.
		columns, products = columns[1+c.n:], xi[copy(xi, affine):]
	}
	products = products[:len(columns)]
	for k := range columns {
		m := &columns[k]
		products[k] = m.factor * affine[m.i] * affine[m.j]
	}
	if c.dense.Rows > 0 {
		c.scratch = vec.Resized(c.scratch, c.dense.Rows)
		Features(c.scratch, affine[1:])
		c.kernels.SolveT(c.dense, c.scratch)
		copy(xi, c.scratch[c.skipped:])
	}
}

// gram writes the upper triangle of A·W⁻¹·Aᵀ for the first dst.Rows points of
// d. With a metric, it leaves the products uᵀPv in c.products.
func (c *covariance) gram(dst kernels.Matrix, d *design) {
	rows := dst.Rows
	if len(c.weights) > 0 {
		c.kernels.Schur(dst, d.xi.View(0, 0, rows, d.xi.Cols), c.weights)
	} else {
		dst.Zero()
	}
	if c.background != 0 {
		c.addSquaredProducts(dst, d.points(rows), c.background)
	}
	if c.metric.Rows > 0 {
		c.addSquaredProducts(dst, d.rooted.View(0, 0, rows, c.n), 1)
	}
}

func (c *covariance) addSquaredProducts(dst, points kernels.Matrix, weight float64) {
	c.products.Resize(dst.Rows, dst.Rows)
	c.kernels.Schur(c.products, points, nil)
	for i := range dst.Rows {
		addSquares(dst.Row(i)[i:], c.products.Row(i)[i:], weight)
	}
}

func addSquares(dst, values []float64, weight float64) {
	for k, v := range values[:len(dst)] {
		dst[k] += weight * v * v
	}
}

// cross writes the covariances of point i with the first len(dst) points of d.
// With a metric, it leaves the products uᵀPv in c.spread.
func (c *covariance) cross(dst []float64, d *design, i int) {
	rows := len(dst)
	c.spread = vec.Resized(c.spread, rows)
	clear(dst)
	if len(c.weights) > 0 {
		c.scratch = vec.Resized(c.scratch, len(c.weights))
		for k, xi := range d.xi.Row(i) {
			c.scratch[k] = c.weights[k] * xi
		}
		c.kernels.MulVec(dst, d.xi.View(0, 0, rows, d.xi.Cols), c.scratch)
	}
	if c.background != 0 {
		c.kernels.MulVec(c.spread, d.points(rows), d.affine.Row(i)[1:])
		addSquares(dst, c.spread, c.background)
	}
	if c.metric.Rows > 0 {
		c.kernels.MulVec(c.spread, d.rooted.View(0, 0, rows, c.n), d.rooted.Row(i))
		addSquares(dst, c.spread, 1)
	}
}

// addCorrection adds W⁻¹Aᵀλ of (37), for the first len(lambda) points of d, to
// the scaled coefficients.
func (c *covariance) addCorrection(coefficients []float64, d *design, lambda []float64) {
	c.addColumns(coefficients, d, lambda)
	rows := len(lambda)
	if c.background != 0 {
		c.addOuterProducts(coefficients, d.points(rows), lambda, 2*c.background)
	}
	if c.metric.Rows > 0 {
		c.spread = vec.Resized(c.spread, rows*c.n)
		bent := kernels.Matrix{Rows: rows, Cols: c.n, Stride: c.n, Data: c.spread}
		c.kernels.Mul(bent, d.points(rows), c.metric)
		c.addOuterProducts(coefficients, bent, lambda, 2)
	}
}

// addColumns adds the share of the columns ξ in W⁻¹Aᵀλ.
func (c *covariance) addColumns(coefficients []float64, d *design, lambda []float64) {
	if len(c.weights) == 0 {
		return
	}
	c.scratch = vec.Resized(c.scratch, c.skipped+len(c.weights))
	sums := c.scratch[c.skipped:]
	c.kernels.MulVecT(sums, d.xi.View(0, 0, len(lambda), d.xi.Cols), lambda)
	for k, m := range c.columns {
		coefficients[m.index] += c.weights[k] * sums[k]
	}
	if c.dense.Rows > 0 {
		clear(c.scratch[:c.skipped])
		c.kernels.Solve(c.dense, c.scratch)
		c.kernels.Axpy(1, c.scratch, coefficients)
	}
}

// addOuterProducts adds factor·Σᵢ weightᵢ·rowᵢ·rowᵢᵀ to the Hessian block.
func (c *covariance) addOuterProducts(coefficients []float64, rows kernels.Matrix, weights []float64, factor float64) {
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
