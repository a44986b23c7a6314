package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// expand makes model the second-order Taylor expansion of the posterior mean at
// center. The remainder's terms count too: away from the anchor they have slope
// and curvature.
func (p *softPosterior) expand(model *Model, center []float64) error {
	k, set, rows := &p.kernel, p.run.Kernels, len(p.set)
	p.solve(p.meanKept)
	p.here = vec.Resized(p.here, k.n)
	u := p.here
	vec.Displacement(u, center, p.anchor, p.scale)

	p.expandPowers(model, u)
	p.work = vec.Resized(p.work, len(k.weights))
	set.MulVecT(p.work, p.rows.xi.View(0, 0, rows, len(k.weights)), p.alpha)
	for c, weight := range k.weights {
		p.work[c] *= weight
	}
	amounts := p.work[len(k.quadratic.weights):]
	k.expandQuadratic(model, u, p.work[:len(k.quadratic.weights)])
	shape, identity := p.meanKept*k.curvature, 0.0
	if k.trend {
		shape, identity, amounts = shape+amounts[0], amounts[1], amounts[2:]
	}
	k.expandTrend(model, u, shape, identity)
	k.expandRemainder(model, u, amounts)

	// The affine part, and the way back to unscaled coefficients (40).
	copy(model.Center, center)
	model.Value += p.beta[0] + set.Dot(p.beta[1:], u) + set.Dot(k.slope, u) + p.baseValue
	inverse := 1 / p.scale
	for i := range u {
		model.Gradient[i] = (model.Gradient[i] + p.beta[1+i] + k.slope[i]) * inverse
		row := model.Hessian.Row(i)
		for j := i; j < len(row); j++ {
			row[j] *= inverse * inverse
			model.Hessian.Data[j*len(row)+i] = row[j]
		}
	}
	if vec.FirstNonFinite(model.Gradient) >= 0 || math.IsNaN(0*set.Dot(model.Hessian.Data, model.Hessian.Data)) {
		return errNoFit
	}
	return nil
}

// expandPowers sets m to the expansion of Σᵢ αᵢ·ψ(uᵢᵀPu), with ψ the kernel's
// polynomial in t. Like the functions below, it fills the upper triangle only.
func (p *softPosterior) expandPowers(m *Model, u []float64) {
	k, rows := &p.kernel, len(p.set)
	bent := p.rows.bent.View(0, 0, rows, k.n)
	p.row, p.work = vec.Resized(p.row, rows), vec.Resized(p.work, rows)
	slopes, bends := p.row, p.work
	p.run.Kernels.MulVec(slopes, bent, u)
	value := 0.0
	for i, t := range slopes {
		a, b, c := p.alpha[i]*k.square, p.alpha[i]*k.cube*t, p.alpha[i]*k.fourth*t*t
		value += t * t * (a + b + c)
		slopes[i] = t * (2*a + 3*b + 4*c)
		bends[i] = 2*a + 6*b + 12*c
	}
	m.Value = value
	p.run.Kernels.MulVecT(m.Gradient, bent, slopes)
	p.run.Kernels.SchurT(m.Hessian, bent, bends)
}

// expandQuadratic adds the given amounts of the precision's columns.
func (k *taylorKernel) expandQuadratic(m *Model, u, amounts []float64) {
	for c, column := range k.quadratic.columns {
		addProduct(m, u, column.i-1, column.j-1, column.factor*amounts[c])
	}
	if k.quadratic.dense.Rows == 0 {
		return
	}
	n := k.n
	k.coefficients = vec.Resized(k.coefficients, CoefficientCount(n))
	clear(k.coefficients[:1+n])
	copy(k.coefficients[1+n:], amounts)
	k.kernels.Solve(k.quadratic.dense, k.coefficients)
	m.Value += k.coefficients[0] + k.kernels.Dot(u, k.coefficients[1:1+n])
	for i := range n {
		m.Gradient[i] += k.coefficients[1+i]
		addProduct(m, u, i, i, k.coefficients[1+n+i]/2)
		for j := i + 1; j < n; j++ {
			addProduct(m, u, i, j, k.coefficients[HessianIndex(n, i, j)])
		}
	}
}

// addProduct adds the expansion of amount·uᵢ·uⱼ, for i ≤ j.
func addProduct(m *Model, u []float64, i, j int, amount float64) {
	m.Value += amount * u[i] * u[j]
	m.Gradient[i] += amount * u[j]
	m.Gradient[j] += amount * u[i]
	if i == j {
		amount *= 2
	}
	m.Hessian.Data[i*len(u)+j] += amount
}

// expandTrend adds the expansion of ½·shape·uᵀ(k.shape)u + identity·uᵀu.
func (k *taylorKernel) expandTrend(m *Model, u []float64, shape, identity float64) {
	k.bent = vec.Resized(k.bent, k.n)
	k.kernels.MulVec(k.bent, k.shape, u)
	m.Value += shape * k.kernels.Dot(k.bent, u) / 2
	k.kernels.Axpy(shape, k.bent, m.Gradient)
	k.kernels.Axpy(shape, k.shape.Data, m.Hessian.Data)
	for i := range u {
		addProduct(m, u, i, i, identity)
	}
}

// expandRemainder adds the given amounts of the cubic and quartic columns.
func (k *taylorKernel) expandRemainder(m *Model, u, amounts []float64) {
	n, hessian := k.n, m.Hessian.Data
	for i, x := range u[:k.singles] {
		b, c := amounts[2*i]*x, amounts[2*i+1]*x*x
		m.Value += x * x * (b + c)
		m.Gradient[i] += x * (3*b + 4*c)
		hessian[i*n+i] += 6*b + 12*c
	}
	amounts = amounts[2*k.singles:]
	for c, pair := range k.pairs {
		i, j := pair.i, pair.j
		a, b, x, y := amounts[2*c], amounts[2*c+1], u[i], u[j] // a·x²y + b·xy²
		m.Value += x * y * (a*x + b*y)
		m.Gradient[i] += y * (2*a*x + b*y)
		m.Gradient[j] += x * (a*x + 2*b*y)
		hessian[i*n+i] += 2 * a * y
		hessian[j*n+j] += 2 * b * x
		hessian[i*n+j] += 2 * (a*x + b*y)
	}
}

// Variance implements [Geometry].
func (p *softPosterior) Variance(x []float64) float64 {
	n, set, rows := p.run.Dim, p.run.Kernels, len(p.set)
	variance := p.condition(x)
	p.work = vec.Resized(p.work, 1+n)
	set.MulVecT(p.work, p.white.View(0, 0, rows, 1+n), p.row)
	set.Axpy(-1, p.rows.affine.Row(rows), p.work)
	set.SolveT(p.normal, p.work)
	zoom := p.scale / p.viewRadius
	return (variance + set.Dot(p.work, p.work)) * zoom * zoom * zoom * zoom
}

// SlopeCovariance implements [Geometry].
func (p *softPosterior) SlopeCovariance(dst kernels.Matrix) {
	n, root := p.run.Dim, &p.kernel.scratch
	root.Resize(n, n)
	root.Zero()
	for i := range n {
		root.Data[i*n+i] = p.scale / p.viewRadius
	}
	p.run.Kernels.SolveTMatrix(p.normal.View(1, 1, n, n), *root)
	p.run.Kernels.SchurT(dst, *root, nil)
	dst.MirrorUpper()
}
