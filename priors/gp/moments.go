package gp

import (
	"errors"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// moments holds the posterior of a process's gradient and Hessian at the origin,
// as scaled coefficients (19). Covariances are in units of its amplitude. The
// entries for the constant coefficient are placeholders.
type moments struct {
	process *process
	n       int
	ratio   float64 // the radius over the length scale
	// explained is F⁻ᵀ times the covariances of the values with the
	// coefficients, so its product with itself is what the data explain.
	explained kernels.Matrix

	slopes, bends       []float64 // k′ and k″ between the origin and each point
	work, values        []float64
	square, eigenvector kernels.Matrix
}

// leastShare is the least posterior variance, as a share of the prior's. Below
// it the difference of two nearly equal numbers is rounding.
const leastShare = 1e-14

// differentiate takes up a fitted process, and the radius in the units of its
// points. Without withHessian it prepares no variances for the Hessian.
func (m *moments) differentiate(p *process, radius float64, withHessian bool) {
	n := p.points.Cols
	m.process, m.n, m.ratio = p, n, min(max(radius/p.length, 1e-20), 1e20)
	columns := 1 + n
	if withHessian {
		columns = framework.CoefficientCount(n)
	}
	m.explained.Resize(p.points.Rows, columns)
	m.slopes, m.bends = m.slopes[:0], m.bends[:0]
	r, inverse := m.ratio, 1/p.length
	for i := range p.points.Rows {
		// With z = x/ℓ, ∇k = −k′z and ∇²k = k″zzᵀ + k′I at the origin.
		x, row := p.points.Row(i), m.explained.Row(i)
		_, first, second := p.shape(p.kernels.Dot(x, x) / 2 * inverse * inverse)
		slope, bend := -first*r*inverse, second*r*r*inverse*inverse
		m.slopes, m.bends = append(m.slopes, first), append(m.bends, bend)
		row[0] = 0
		for a, xa := range x {
			row[1+a] = slope * xa
			for b := a; b < n && withHessian; b++ {
				row[framework.HessianIndex(n, a, b)] = bend * xa * x[b]
			}
			if withHessian {
				row[1+n+a] += first * r * r
			}
		}
	}
	p.kernels.SolveTMatrix(p.factor, m.explained)
}

// mean writes the q posterior means.
func (m *moments) mean(dst []float64) {
	p, n := m.process, m.n
	clear(dst)
	p.kernels.Axpy(m.ratio*p.length, p.trend, dst[1:1+n])
	m.work = m.work[:0]
	for i, weight := range p.weights {
		p.kernels.Axpy(-weight*m.slopes[i]*m.ratio/p.length, p.points.Row(i), dst[1:1+n])
		m.work = append(m.work, weight*m.bends[i])
	}
	m.square.Resize(n, n)
	p.kernels.SchurT(m.square, p.points, m.work)
	isotropic := p.kernels.Dot(p.weights, m.slopes) * m.ratio * m.ratio
	for a := range n {
		for b := a; b < n; b++ {
			dst[framework.HessianIndex(n, a, b)] = m.square.At(a, b)
		}
		dst[1+n+a] += isotropic
	}
}

// priorCovariance returns the covariance of coefficients a and b before any
// data. Only the Hessian's diagonal entries are correlated.
func (m *moments) priorCovariance(a, b int) float64 {
	_, first, second := m.process.shape(0)
	squared := m.ratio * m.ratio
	onDiagonal := m.n < min(a, b) && max(a, b) <= 2*m.n
	switch {
	case a == b && a <= m.n:
		return -first * squared
	case a == b && onDiagonal:
		return 3 * second * squared * squared
	case a == b || onDiagonal:
		return second * squared * squared
	}
	return 0
}

// variances returns the posterior variances that differentiate prepared, in the
// storage of dst.
func (m *moments) variances(dst []float64) []float64 {
	dst = dst[:m.explained.Cols]
	clear(dst)
	for i := range m.explained.Rows {
		for a, entry := range m.explained.Row(i) {
			dst[a] += entry * entry
		}
	}
	for a, explained := range dst {
		prior := m.priorCovariance(a, a)
		dst[a] = max(prior-explained, leastShare*prior)
	}
	return dst
}

// precision writes the inverse of scale times the posterior covariance to the
// q×q dst. The constant gets the greatest precision that any direction has.
func (m *moments) precision(dst kernels.Matrix, scale float64) error {
	// A spectrum wider than this would not be definite after rounding.
	const widest = 1e10
	set, order := m.process.kernels, dst.Rows-1
	m.square.Resize(order, order)
	set.SchurT(m.square, m.explained.View(0, 1, m.explained.Rows, order), nil)
	for a := range order {
		for b := a; b < order; b++ {
			m.square.Set(a, b, m.priorCovariance(1+a, 1+b)-m.square.At(a, b))
		}
	}
	m.eigenvector.Resize(order, order)
	m.values = vec.Zeros(m.values, order)
	if !set.Eigen(m.square, m.values, m.eigenvector) {
		return errors.New("gp: the posterior covariance has no computable eigenvalues; use the diagonal precision")
	}
	floor := max(m.values[order-1]/widest, leastShare*min(m.priorCovariance(1, 1), m.priorCovariance(order, order)))
	for i, variance := range m.values {
		m.values[i] = min(max(1/(scale*max(variance, floor)), 1/extreme), extreme)
	}
	clear(dst.Row(0))
	dst.Set(0, 0, m.values[0])
	set.SchurT(dst.View(1, 1, order, order), m.eigenvector, m.values)
	dst.MirrorUpper()
	return nil
}
