package subproblem

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// ballSolver solves a subproblem that has no bounds.
type ballSolver interface {
	solveBall(step []float64, b *ball)
}

// activeSet extends a ballSolver to bounds. From the Cauchy step it solves for
// the free variables, fixes those that meet a bound, and releases those whose
// multiplier has the wrong sign.
type activeSet struct {
	scaled
	face                           ball // the problem in the free variables
	fixed                          []bool
	free                           []int
	at, target, projected, reduced []float64
}

func (a *activeSet) solve(step []float64, problem *core.Subproblem, solver ballSolver) error {
	if err := a.load(problem); err != nil {
		return err
	}
	resize(len(step), &a.at, &a.target, &a.projected)
	lowest := a.cauchy(step)
	solver.solveBall(a.target, &a.ball)
	if a.bounded && !a.box.Contains(a.target) {
		a.search(step, lowest, solver)
	} else if a.value(a.target) <= lowest {
		copy(step, a.target)
	}
	a.unscale(step, problem)
	return nil
}

// search improves on step, where the model's change is lowest. On entry
// a.target is the solution without bounds.
func (a *activeSet) search(step []float64, lowest float64, solver ballSolver) {
	n := len(step)
	a.fixed = vec.Resized(a.fixed, n)
	copy(a.at, step)
	a.jump(lowest)
	a.fixAtBounds()
	released := math.Inf(1) // the value at the last release
	for range 5*n + 5 {
		a.solveFace(solver)
		value, arrived := a.approach()
		if value < lowest {
			lowest = value
			copy(step, a.at)
		}
		if !arrived {
			continue
		}
		if !(value < released) || !a.release() {
			return
		}
		released = value
	}
}

func (a *activeSet) fixAtBounds() {
	for i, s := range a.at {
		a.fixed[i] = s <= a.box.Lower[i] || s >= a.box.Upper[i]
	}
}

// solveFace makes a.target the minimiser over the free variables, whatever
// their bounds.
func (a *activeSet) solveFace(solver ballSolver) {
	set, face := a.kernels, &a.face
	a.free = a.free[:0]
	copy(a.target, a.at)
	for i, fixed := range a.fixed {
		if !fixed {
			a.free = append(a.free, i)
			a.target[i] = 0
		}
	}
	room := a.radius*a.radius - set.Dot(a.target, a.target)
	if len(a.free) == 0 || room <= 0 {
		return
	}
	face.kernels, face.radius = set, math.Sqrt(room)
	resize(len(a.free), &face.gradient, &a.reduced)
	face.hessian.Resize(len(a.free), len(a.free))
	for k, i := range a.free {
		row, faceRow := a.hessian.Row(i), face.hessian.Row(k)
		face.gradient[k] = a.gradient[i] + set.Dot(row, a.target)
		for l, j := range a.free {
			faceRow[l] = row[j]
		}
	}
	solver.solveBall(a.reduced, face)
	for k, i := range a.free {
		a.target[i] = a.reduced[k]
	}
}

// approach moves a.at towards a.target as far as the box allows, and fixes what
// stops it. It returns the model's change there, and whether it arrived.
func (a *activeSet) approach() (value float64, arrived bool) {
	if a.box.Contains(a.target) {
		copy(a.at, a.target)
		return a.value(a.at), true
	}
	copy(a.direction, a.target)
	a.kernels.Axpy(-1, a.at, a.direction)
	t, blocker := a.toBound(a.at, a.direction, 1)
	a.advance(a.at, a.direction, t, blocker)
	if blocker != noBlocker {
		a.fixed[blocker] = true
	}
	value = a.value(a.at)
	if lower := a.jump(value); lower < value {
		a.fixAtBounds()
		return lower, false
	}
	return value, false
}

// jump moves a.at, where the model's change is value, to the projection of
// ±a.target if that is lower. It can fix many variables at once, and the minus
// finds the other end of a direction of negative curvature. The box holds zero,
// so projecting stays in the ball.
func (a *activeSet) jump(value float64) float64 {
	for _, sign := range [...]float64{1, -1} {
		copy(a.projected, a.target)
		vec.Scale(a.projected, sign)
		a.box.Project(a.projected)
		if other := a.value(a.projected); other < value {
			value = other
			copy(a.at, a.projected)
		}
	}
	return value
}

// release frees each variable that the Lagrangian's slope pulls into the box,
// and reports whether there was one.
func (a *activeSet) release() bool {
	a.kernels.MulVec(a.slope, a.hessian, a.at)
	a.kernels.Axpy(1, a.gradient, a.slope)
	var outward, squared, multiplier float64
	for _, i := range a.free {
		outward -= a.slope[i] * a.at[i]
		squared += a.at[i] * a.at[i]
	}
	if outward > 0 && squared > 0 {
		multiplier = outward / squared
	}
	found := false
	for i, s := range a.at {
		slope := a.slope[i] + multiplier*s
		if a.fixed[i] && (slope < 0 && s < a.box.Upper[i] || slope > 0 && s > a.box.Lower[i]) {
			a.fixed[i], found = false, true
		}
	}
	return found
}
