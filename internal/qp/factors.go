package qp

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// factors holds J and R, where J·Jᵀ is the Hessian's inverse and, with the active
// constraints' normals as the columns of N, JᵀN = [R; 0]. So the columns of J
// beyond the active count span the directions that keep those constraints.
type factors struct {
	kernels  *kernels.Set
	count    int            // of active constraints
	basis    kernels.Matrix // Jᵀ
	triangle kernels.Matrix // R; at the start, scratch for the Hessian's factor
	image    []float64      // Jᵀ times the last normal
	work     []float64
}

// start factorises the Hessian, with no constraint active.
func (f *factors) start(p *Problem, n int, set *kernels.Set) bool {
	f.kernels, f.count = set, 0
	f.image, f.work = vec.Resized(f.image, n), vec.Resized(f.work, n)
	f.basis.Resize(n, n)
	f.basis.Zero()
	f.triangle.Resize(n, n)
	if p.Hessian.Rows == 0 {
		for i := range n {
			f.basis.Set(i, i, 1/math.Sqrt(p.Shift))
		}
		return p.Shift > 0
	}
	f.triangle.CopyFrom(p.Hessian)
	for i := range n {
		f.triangle.Row(i)[i] += p.Shift
		f.basis.Set(i, i, 1)
	}
	if !set.Cholesky(f.triangle) {
		return false
	}
	set.SolveTMatrix(f.triangle, f.basis)
	return true
}

// directions writes how fast x falls (primal), and each active multiplier (dual),
// as the multiplier of a constraint with this normal rises. It returns how fast
// that constraint's value falls, and the sine of its angle to the active ones.
func (f *factors) directions(primal, dual, normal []float64) (rate, sine float64) {
	set, n, q := f.kernels, len(normal), f.count
	set.MulVec(f.image, f.basis, normal)
	set.MulVecT(primal, f.basis.View(q, 0, n-q, n), f.image[q:])
	copy(dual, f.image[:q])
	set.Solve(f.triangle.View(0, 0, q, q), dual)
	rate = set.Dot(f.image[q:], f.image[q:])
	return rate, math.Sqrt(rate / set.Dot(f.image, f.image))
}

// move writes the cheapest move that raises each active constraint by its entry
// of rises, which it overwrites.
func (f *factors) move(dst, rises []float64) {
	f.kernels.SolveT(f.triangle.View(0, 0, f.count, f.count), rises)
	f.kernels.MulVecT(dst, f.basis.View(0, 0, f.count, len(dst)), rises)
}

// add makes the last normal active. A Householder reflection of the free
// directions leaves it a share in the first of them only.
func (f *factors) add() {
	set, n, q := f.kernels, len(f.image), f.count
	free, v := f.basis.View(q, 0, n-q, n), f.image[q:]
	length := math.Copysign(math.Sqrt(set.Dot(v, v)), v[0])
	v[0] += length
	set.MulVecT(f.work, free, v)
	for i, entry := range v {
		set.Axpy(-entry/length/v[0], f.work, free.Row(i))
	}
	v[0] = -length
	for i, entry := range f.image[:q+1] {
		f.triangle.Set(i, q, entry)
	}
	f.count++
}

// remove takes out one column of R, and makes it triangular again by rotations.
func (f *factors) remove(place int) {
	for i := range f.count {
		row := f.triangle.Row(i)[:f.count]
		copy(row[place:], row[place+1:])
	}
	f.count--
	for i := place; i < f.count; i++ {
		above, below := f.triangle.Row(i)[i:f.count], f.triangle.Row(i + 1)[i:f.count]
		length := math.Hypot(above[0], below[0])
		cos, sin := above[0]/length, below[0]/length
		rotate(above, below, cos, sin)
		rotate(f.basis.Row(i), f.basis.Row(i+1), cos, sin)
	}
}

func rotate(x, y []float64, cos, sin float64) {
	for i, a := range x {
		x[i], y[i] = cos*a+sin*y[i], cos*y[i]-sin*a
	}
}
