package kernelcheck

import (
	"math"
	"slices"

	"github.com/buplab/buplab/kernels"
)

// All returns the check of every kernel.
func All() []Check {
	return []Check{
		{"Dot", 1, dot}, {"Axpy", 1, axpy}, {"MulVec", 2, mulVec}, {"MulVecT", 2, mulVecT},
		{"Mul", 3, mul}, {"MulT", 3, mulT}, {"Schur", 2, schur}, {"SchurT", 2, schurT},
		{"Cholesky", 1, cholesky}, {"Solve", 1, solve}, {"SolveT", 1, solveT},
		{"SolveMatrix", 2, solveMatrix}, {"SolveTMatrix", 2, solveTMatrix},
		{"AddPowers", 1, addPowers}, {"PowerForms", 2, powerForms},
		{"Update", 1, update}, {"Downdate", 1, downdate}, {"Eigen", 1, eigen},
	}
}

// equalsProduct checks |C − A·B| ≤ (depth + 4)·u·|A|·|B|, entry by entry, for
// the shape {rows, cols, depth}. With a computed factor or solution among A and
// B, that is the usual bound on the backward error.
func (t *trial) equalsProduct(c, a, b entries, s Shape, upperOnly bool) {
	for i := range s[0] {
		for j := range s[1] {
			if j >= i || !upperOnly {
				sum := inner(a, b, i, j, s[2])
				t.within(sum.minus(c(i, j)), float64(s[2]+4)*sum.magnitude)
			}
		}
	}
}

func dot(t *trial, s Shape) {
	x, y := t.input(1, s[0]), t.input(1, s[0])
	t.equalsProduct(column([]float64{t.Dot(x.Data, y.Data)}), x.At, column(y.Data), Shape{1, 1, s[0]}, false)
}

func axpy(t *trial, s Shape) {
	terms := t.normal(2, s[0])
	x, y := t.constant(t.filled(terms.View(0, 0, 1, s[0]), false)), t.filled(terms.View(1, 0, 1, s[0]), false)
	t.Axpy(-0.7, x.Data, y.Data)
	t.equalsProduct(y.At, transposed(column([]float64{-0.7, 1})), terms.At, Shape{1, s[0], 2}, false)
}

func mulVec(t *trial, s Shape) {
	y, a, x := t.output(1, s[0]).Data, t.input(s[0], s[1]), t.input(1, s[1]).Data
	t.MulVec(y, a, x)
	t.equalsProduct(column(y), a.At, column(x), Shape{s[0], 1, s[1]}, false)
}

func mulVecT(t *trial, s Shape) {
	y, a, x := t.output(1, s[1]).Data, t.input(s[0], s[1]), t.input(1, s[0]).Data
	t.MulVecT(y, a, x)
	t.equalsProduct(column(y), transposed(a.At), column(x), Shape{s[1], 1, s[0]}, false)
}

func mul(t *trial, s Shape) {
	c, a, b := t.output(s[0], s[1]), t.input(s[0], s[2]), t.input(s[2], s[1])
	t.Mul(c, a, b)
	t.equalsProduct(c.At, a.At, b.At, s, false)
}

func mulT(t *trial, s Shape) {
	c, a, b := t.output(s[0], s[1]), t.input(s[0], s[2]), t.input(s[1], s[2])
	t.MulT(c, a, b)
	t.equalsProduct(c.At, a.At, transposed(b.At), s, false)
}

func schur(t *trial, s Shape) {
	a := t.input(s[0], s[1])
	t.schur(func(m kernels.Matrix, w []float64) { t.Schur(m, a, w) }, a.At, s[0], s[1])
}

func schurT(t *trial, s Shape) {
	a := t.input(s[0], s[1])
	t.schur(func(m kernels.Matrix, w []float64) { t.SchurT(m, a, w) }, transposed(a.At), s[1], s[0])
}

func (t *trial) schur(build func(kernels.Matrix, []float64), a entries, n, depth int) {
	m, w := t.output(n, n), t.input(1, depth).Data
	build(m, w)
	t.equalsProduct(m.At, a, func(k, j int) float64 { return w[k] * a(j, k) }, Shape{n, n, depth}, true)
	build(m, nil)
	t.equalsProduct(m.At, a, transposed(a), Shape{n, n, depth}, true)
}

func cholesky(t *trial, s Shape) {
	n := s[0]
	root, a := t.factor(n), kernels.NewMatrix(n, n)
	for i := range n {
		for j := i; j < n; j++ {
			a.Set(i, j, inner(transposed(root.At), root.At, i, j, i+1).high)
		}
	}
	u := t.filled(a, true)
	t.expect(t.Cholesky(u), "it refused a positive definite matrix")
	t.equalsProduct(a.At, transposed(upper(u)), upper(u), Shape{n, n, n}, true)
}

func solve(t *trial, s Shape) {
	u, b := t.constant(t.filled(t.factor(s[0]), true)), t.normal(1, s[0])
	x := t.filled(b, false).Data
	t.Solve(u, x)
	t.equalsProduct(column(b.Data), upper(u), column(x), Shape{s[0], 1, s[0]}, false)
}

func solveT(t *trial, s Shape) {
	u, b := t.constant(t.filled(t.factor(s[0]), true)), t.normal(1, s[0])
	x := t.filled(b, false).Data
	t.SolveT(u, x)
	t.equalsProduct(column(b.Data), transposed(upper(u)), column(x), Shape{s[0], 1, s[0]}, false)
}

func solveMatrix(t *trial, s Shape) {
	u, b := t.constant(t.filled(t.factor(s[0]), true)), t.normal(s[0], s[1])
	x := t.filled(b, false)
	t.SolveMatrix(u, x)
	t.equalsProduct(b.At, upper(u), x.At, Shape{s[0], s[1], s[0]}, false)
}

func solveTMatrix(t *trial, s Shape) {
	u, b := t.constant(t.filled(t.factor(s[0]), true)), t.normal(s[0], s[1])
	x := t.filled(b, false)
	t.SolveTMatrix(u, x)
	t.equalsProduct(b.At, transposed(upper(u)), x.At, Shape{s[0], s[1], s[0]}, false)
}

// addPowers allows 12u of the terms' magnitudes, of which the reference's own
// powers may use 3.
func addPowers(t *trial, s Shape) {
	before, x := t.normal(1, s[0]), t.input(1, s[0]).Data
	y := t.filled(before, false).Data
	t.AddPowers(y, x, 0.9, -0.4, 0.2)
	for j, v := range x {
		var sum exactSum
		sum.add(before.Data[j], 1)
		sum.add(0.9, v*v)
		sum.add(-0.4, v*v*v)
		sum.add(0.2, v*v*v*v)
		t.within(sum.minus(y[j]), 12*sum.magnitude)
	}
}

// powerForms allows (2n + rows + 12)·u of the terms' magnitudes, for A rows × n.
func powerForms(t *trial, s Shape) {
	n, rows := s[0], s[1]
	products, a := t.constant(t.filled(t.normal(n, n), true)), t.input(rows, n)
	var got [3]float64
	got[0], got[1], got[2] = t.PowerForms(products, a)
	var sums [3]exactSum
	for i := range n {
		for j := range n {
			v, outer := products.At(min(i, j), max(i, j)), inner(transposed(a.At), a.At, i, j, rows)
			for k, power := range [3]float64{v * v, v * v * v, v * v * v * v} {
				magnitude := sums[k].magnitude + outer.magnitude*math.Abs(power)
				sums[k].add(outer.minus(0), power)
				sums[k].magnitude = magnitude
			}
		}
	}
	for k, sum := range sums {
		t.within(sum.minus(got[k]), float64(2*n+rows+12)*sum.magnitude)
	}
}

func update(t *trial, s Shape) {
	before, x := t.factor(s[0]), t.normal(1, s[0])
	u := t.filled(before, true)
	t.Update(u, t.filled(x, false).Data)
	t.differByOuterProduct(upper(u), before.At, x.Data)
}

func downdate(t *trial, s Shape) {
	n := s[0]
	// x = Uᵀp can be removed exactly when ‖p‖ < 1.
	before, p, x := t.factor(n), t.normal(1, n), t.normal(1, n)
	norm := math.Sqrt(inner(p.At, column(p.Data), 0, 0, n).high)
	for j := range n {
		x.Data[j] = inner(p.At, before.At, 0, j, n).high * 0.99 / norm
	}
	u := t.filled(before, true)
	t.expect(t.Downdate(u, t.filled(x, false).Data), "it refused a downdate that stays definite")
	t.differByOuterProduct(before.At, upper(u), x.Data)

	for j := range n {
		x.Data[j] *= 1.02
	}
	accepted := t.Downdate(t.constant(t.filled(before, true)), x.Data)
	t.expect(n == 0 || !accepted, "it accepted a downdate that loses definiteness")
}

// differByOuterProduct checks |LᵀL − SᵀS − xxᵀ| ≤ 4(n + 4)·u·‖Lᵢ‖·‖Lⱼ‖ at each
// entry (i, j), where Lᵢ is a column of the larger factor.
func (t *trial) differByOuterProduct(larger, smaller entries, x []float64) {
	n := len(x)
	norms := make([]float64, n)
	for j := range n {
		norms[j] = math.Sqrt(inner(transposed(larger), larger, j, j, j+1).high)
		t.expect(larger(j, j) > 0 && smaller(j, j) > 0, "the diagonal is not positive")
		for i := range j + 1 {
			sum := inner(transposed(larger), larger, i, j, i+1)
			for k := range i + 1 {
				sum.add(-smaller(k, i), smaller(k, j))
			}
			sum.add(-x[i], x[j])
			t.within(sum.minus(0), 4*float64(n+4)*norms[i]*norms[j])
		}
	}
}

// eigen checks |ZZᵀ − I| ≤ 8(n + 4)·u and |ZA − ΛZ| ≤ 8(n + 4)·u·max|λ| at each entry.
func eigen(t *trial, s Shape) {
	n := s[0]
	a, z := t.normal(n, n), t.output(n, n)
	values, alone := t.output(1, n).Data, t.output(1, n).Data
	t.expect(t.Eigen(t.filled(a, true), values, z), "it did not converge")
	t.expect(t.Eigen(t.filled(a, true), alone, kernels.Matrix{}), "it did not converge")
	t.expect(slices.IsSorted(values), "the eigenvalues do not ascend")
	t.expect(slices.Equal(values, alone), "the eigenvalues differ without the vectors")
	symmetric := func(i, j int) float64 { return a.At(min(i, j), max(i, j)) }
	bound := 8 * float64(n+4)
	for i := range n {
		for j := range n {
			gram, image := inner(z.At, transposed(z.At), i, j, n), inner(z.At, symmetric, i, j, n)
			if i == j {
				gram.add(-1, 1)
			}
			t.within(gram.minus(0), bound)
			t.within(image.minus(values[i]*z.At(i, j)), bound*max(-values[0], values[n-1]))
		}
	}
}
