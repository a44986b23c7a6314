package subproblem

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Exact finds the global minimiser in the ball, the hard case included, by the
// method of Moré and Sorensen (SIAM J. Sci. Stat. Comput. 4, 1983): Newton's
// method on the multiplier λ in (H + λI)s = −g, with one Cholesky factorisation
// for each trial. Within bounds it is exact for a convex model.
//
// Calls that pass the same *Subproblem are taken for steps of one run, and each
// starts from the multiplier of the one before.
type Exact struct {
	// Tolerance is the relative error allowed in the length of a step to the
	// boundary, and about that in its decrease. The default is 0.01.
	Tolerance float64 `option:"tolerance" range:"(0,1)" help:"relative error allowed in the length of a step to the boundary"`

	active      activeSet
	constrained constrained
	caller      *core.Subproblem
	// warm is the last multiplier in units of ‖g‖/Δ.
	warm           float64
	factorizations int

	factor kernels.Matrix
	// If reusable, factor is that of the Hessian factored plus factoredAt·I.
	reusable   bool
	factored   []float64
	factoredAt float64

	newton, flat, spare []float64
}

// NewExact returns the solver named exact.
func NewExact() *Exact { return &Exact{Tolerance: 0.01} }

// Solve implements [core.SubproblemSolver].
func (e *Exact) Solve(step []float64, problem *core.Subproblem) error {
	if problem != e.caller {
		e.caller, e.warm = problem, 0
	}
	return e.active.solve(step, problem, e)
}

// From this many variables on, it pays to check whether the last factor serves again.
const reuseFrom = 32

// maxTrials ends the search where rounding hides the multiplier.
const maxTrials = 60

// bracket holds the multiplier between two bounds.
type bracket struct {
	low, high float64
	// tried says that low has been tried, or is known to be too small.
	tried bool
	// margin is the least share of the bracket by which a guess exceeds low.
	margin float64
}

// admit returns guess if it is worth a trial, and otherwise a safe multiplier.
func (k *bracket) admit(guess float64) float64 {
	switch {
	case guess > k.low && guess < k.high:
		return guess
	case guess >= k.high && !k.tried:
		return k.high
	case !k.tried:
		return k.low
	}
	return max(math.Sqrt(k.low)*math.Sqrt(k.high), k.low+k.margin*(k.high-k.low))
}

// newBracket bounds the multiplier by Gershgorin's discs. pull is ‖g‖/Δ.
func newBracket(h kernels.Matrix, pull float64) bracket {
	var diagonal, below, above float64 // max of −Hᵢᵢ; bounds on −λ_min and λ_max
	for i := range h.Rows {
		row, sum := h.Row(i), 0.0
		for _, v := range row {
			sum += math.Abs(v)
		}
		sum -= math.Abs(row[i])
		diagonal, below, above = max(diagonal, -row[i]), max(below, sum-row[i]), max(above, sum+row[i])
	}
	return bracket{
		low: max(diagonal, pull-above), high: 1.01 * (pull + below),
		tried: diagonal > 0 && diagonal >= pull-above, margin: 0.01,
	}
}

func (e *Exact) solveBall(step []float64, b *ball) {
	set := b.kernels
	resize(len(step), &e.newton, &e.flat, &e.spare)
	clear(step)
	copy(e.spare, b.gradient)
	pull := normalize(set, e.spare) / b.radius
	k := newBracket(b.hessian, pull)
	lambda := k.admit(e.warm * pull)
	if e.reusable = e.reusable && slices.Equal(e.factored, b.hessian.Data); e.reusable {
		lambda = k.admit(e.factoredAt)
	}
	for range maxTrials {
		guess, done := e.try(step, b, lambda, &k)
		if done || k.tried && k.high-k.low <= 0x1p-51*k.high {
			break
		}
		lambda = k.admit(guess)
	}
	if e.warm = 0; pull > 0 {
		e.warm = lambda / pull
	}
}

// try narrows the bracket by one multiplier, and returns Newton's next guess.
// If H + λI is definite, it writes the best step that λ gives.
func (e *Exact) try(step []float64, b *ball, lambda float64, k *bracket) (guess float64, done bool) {
	set := b.kernels
	if !e.factorize(b, lambda) {
		if lambda > 0 {
			k.margin = min(4*k.margin, 0.5)
		}
		k.low, k.tried = lambda, true
		return lambda, false
	}
	copy(e.newton, b.gradient)
	vec.Scale(e.newton, -1)
	set.SolveT(e.factor, e.newton)
	energy := set.Dot(e.newton, e.newton) // sᵀ(H + λI)s = −gᵀs
	set.Solve(e.factor, e.newton)
	copy(e.spare, e.newton)
	length := normalize(set, e.spare)
	if !(length <= math.MaxFloat64) {
		k.low, k.tried = lambda, true
		return lambda, false
	}

	copy(step, e.newton)
	if length > b.radius {
		vec.Scale(step, b.radius/length)
	}
	if lambda == 0 && length <= b.radius || math.Abs(length-b.radius) <= e.Tolerance*b.radius {
		// A step just short of the boundary gains by going on along its line.
		if curvature := energy - lambda*length*length; length < b.radius && curvature*b.radius < energy*length {
			vec.Scale(step, b.radius/length)
		}
		return lambda, true
	}
	set.SolveT(e.factor, e.spare)
	guess = lambda + (length-b.radius)/b.radius/set.Dot(e.spare, e.spare)
	if length > b.radius {
		k.low, k.tried = lambda, true
		return guess, guess == lambda
	}
	k.high = lambda
	if !k.tried {
		return guess, lambda == k.low
	}
	return guess, e.extend(step, b, lambda, energy, k)
}

func (e *Exact) factorize(b *ball, lambda float64) bool {
	if e.reusable && lambda == e.factoredAt {
		return true
	}
	n := b.hessian.Rows
	e.factor.Resize(n, n)
	copy(e.factor.Data, b.hessian.Data)
	for i := range n {
		e.factor.Data[i*(n+1)] += lambda
	}
	e.factorizations++
	definite := b.kernels.Cholesky(e.factor)
	if e.reusable = definite && n >= reuseFrom; e.reusable {
		e.factored, e.factoredAt = append(e.factored[:0], b.hessian.Data...), lambda
	}
	return definite
}

// extend deals with the hard case: it carries a short step to the boundary
// along the direction of least curvature, and reports whether that is optimal.
func (e *Exact) extend(step []float64, b *ball, lambda, energy float64, k *bracket) bool {
	set := b.kernels
	curvature := e.flattest(set)
	if !(curvature <= math.MaxFloat64) {
		return false
	}
	k.low = max(k.low, lambda-curvature)
	if set.Dot(step, e.flat) < 0 {
		vec.Scale(e.flat, -1)
	}
	t := b.toBoundary(step, e.flat)
	loss, squaredRadius := t*t*curvature, b.radius*b.radius
	if loss < lambda*(squaredRadius-set.Dot(step, step)) {
		set.Axpy(t, e.flat, step)
	}
	return loss <= e.Tolerance*(energy+lambda*squaredRadius)
}

// flattest makes e.flat a unit vector z on which the factored matrix is nearly
// least, and returns ‖Uz‖².
func (e *Exact) flattest(set *kernels.Set) float64 {
	// As in LINPACK, solve Uᵀz = ±1 with the signs that make z grow.
	z := e.flat
	clear(z)
	for i := range z {
		row := e.factor.Row(i)
		z[i] = (z[i] + math.Copysign(1, z[i])) / row[i]
		set.Axpy(-z[i], row[i+1:], z[i+1:])
	}
	set.Solve(e.factor, z)
	for range 2 { // inverse iteration
		normalize(set, z)
		set.SolveT(e.factor, z)
		normalize(set, z)
		set.Solve(e.factor, z)
	}
	growth := normalize(set, z)
	return 1 / growth / growth
}
