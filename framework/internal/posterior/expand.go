package posterior

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// ExpandSlope is [Fit.Expand] for the value and the gradient alone, in O(N²) and not O(Nn²).
func (o *Fit) ExpandSlope(model *core.Model, center []float64) error {
	hessian := model.Hessian
	defer func() { model.Hessian = hessian }()
	model.Hessian = kernels.Matrix{}
	return o.Expand(model, center)
}

// Expand makes model the second-order Taylor expansion of the posterior mean at
// center. The remainder's terms count too: away from the anchor they have slope
// and curvature. It passes over the Hessian if the model has none.
func (o *Fit) Expand(model *core.Model, center []float64) error {
	f := o.factor
	k, set, rows := &f.kernel, f.kernels, f.count
	o.solve(o.meanKept)
	o.here = vec.Resized(o.here, k.n)
	u := o.here
	vec.Displacement(u, center, f.anchor, f.scale)

	o.expandPowers(model, u)
	f.work = vec.Resized(f.work, len(k.weights))
	set.MulVecT(f.work, f.rows.Xi.View(0, 0, rows, len(k.weights)), o.alpha)
	for c, weight := range k.weights {
		f.work[c] *= weight
	}
	amounts := f.work[len(k.quadratic.Weights):]
	k.expandQuadratic(model, u, f.work[:len(k.quadratic.Weights)])
	shape, identity := o.meanKept*o.curvature, 0.0
	if k.trend {
		shape, identity, amounts = shape+amounts[0], amounts[1], amounts[2:]
	}
	k.expandTrend(model, u, shape, identity)
	k.expandRemainder(model, u, amounts)

	// The affine part, and the way back to unscaled coefficients (40).
	copy(model.Center, center)
	model.Value += o.beta[0] + set.Dot(o.beta[1:], u) + set.Dot(o.slope, u) + o.base
	inverse := 1 / f.scale
	for i := range u {
		model.Gradient[i] = (model.Gradient[i] + o.beta[1+i] + o.slope[i]) * inverse
	}
	for i := range model.Hessian.Rows {
		row := model.Hessian.Row(i)
		for j := i; j < len(row); j++ {
			row[j] *= inverse * inverse
			model.Hessian.Data[j*len(row)+i] = row[j]
		}
	}
	if vec.FirstNonFinite(model.Gradient) >= 0 || math.IsNaN(0*set.Dot(model.Hessian.Data, model.Hessian.Data)) {
		return ErrNoFit
	}
	return nil
}

// expandPowers sets m to the expansion of Σᵢ αᵢ·ψ(uᵢᵀPu), with ψ the kernel's
// polynomial in t. Like the functions below, it fills the upper triangle only.
func (o *Fit) expandPowers(m *core.Model, u []float64) {
	f := o.factor
	k, rows := &f.kernel, f.count
	bent := f.rows.bent.View(0, 0, rows, k.n)
	f.row, f.work = vec.Resized(f.row, rows), vec.Resized(f.work, rows)
	slopes, bends := f.row, f.work
	f.kernels.MulVec(slopes, bent, u)
	value := 0.0
	for i, t := range slopes {
		a, b, c := o.alpha[i]*k.square, o.alpha[i]*k.cube*t, o.alpha[i]*k.fourth*t*t
		value += t * t * (a + b + c)
		slopes[i] = t * (2*a + 3*b + 4*c)
		bends[i] = 2*a + 6*b + 12*c
	}
	m.Value = value
	f.kernels.MulVecT(m.Gradient, bent, slopes)
	if m.Hessian.Rows > 0 {
		f.kernels.SchurT(m.Hessian, bent, bends)
	}
}

// expandQuadratic adds the given amounts of the precision's columns.
func (k *taylorKernel) expandQuadratic(m *core.Model, u, amounts []float64) {
	for c, column := range k.quadratic.Columns {
		addProduct(m, u, column.I-1, column.J-1, column.Factor*amounts[c])
	}
	if k.quadratic.Dense.Rows == 0 {
		return
	}
	n := k.n
	k.coefficients = vec.Resized(k.coefficients, core.CoefficientCount(n))
	clear(k.coefficients[:1+n])
	copy(k.coefficients[1+n:], amounts)
	k.kernels.Solve(k.quadratic.Dense, k.coefficients)
	m.Value += k.coefficients[0] + k.kernels.Dot(u, k.coefficients[1:1+n])
	for i := range n {
		m.Gradient[i] += k.coefficients[1+i]
		addProduct(m, u, i, i, k.coefficients[1+n+i]/2)
		for j := i + 1; j < n; j++ {
			addProduct(m, u, i, j, k.coefficients[core.HessianIndex(n, i, j)])
		}
	}
}

// addProduct adds the expansion of amount·uᵢ·uⱼ, for i ≤ j.
func addProduct(m *core.Model, u []float64, i, j int, amount float64) {
	m.Value += amount * u[i] * u[j]
	m.Gradient[i] += amount * u[j]
	m.Gradient[j] += amount * u[i]
	if i == j {
		amount *= 2
	}
	addBend(m, i, j, amount)
}

func addBend(m *core.Model, i, j int, amount float64) {
	if m.Hessian.Rows > 0 {
		m.Hessian.Data[i*m.Hessian.Stride+j] += amount
	}
}

// expandTrend adds the expansion of ½·shape·uᵀ(k.shape)u + identity·uᵀu.
func (k *taylorKernel) expandTrend(m *core.Model, u []float64, shape, identity float64) {
	k.bent = vec.Resized(k.bent, k.n)
	k.kernels.MulVec(k.bent, k.shape, u)
	m.Value += shape * k.kernels.Dot(k.bent, u) / 2
	k.kernels.Axpy(shape, k.bent, m.Gradient)
	k.kernels.Axpy(shape, k.shape.Data[:len(m.Hessian.Data)], m.Hessian.Data)
	for i := range u {
		addProduct(m, u, i, i, identity)
	}
}

// expandRemainder adds the given amounts of the cubic and quartic columns.
func (k *taylorKernel) expandRemainder(m *core.Model, u, amounts []float64) {
	for i, x := range u[:k.singles] {
		b, c := amounts[2*i]*x, amounts[2*i+1]*x*x
		m.Value += x * x * (b + c)
		m.Gradient[i] += x * (3*b + 4*c)
		addBend(m, i, i, 6*b+12*c)
	}
	amounts = amounts[2*k.singles:]
	for c, pair := range k.pairs {
		i, j := pair.I, pair.J
		a, b, x, y := amounts[2*c], amounts[2*c+1], u[i], u[j] // a·x²y + b·xy²
		m.Value += x * y * (a*x + b*y)
		m.Gradient[i] += y * (2*a*x + b*y)
		m.Gradient[j] += x * (a*x + 2*b*y)
		addBend(m, i, i, 2*a*y)
		addBend(m, j, j, 2*b*x)
		addBend(m, i, j, 2*(a*x+b*y))
	}
}
