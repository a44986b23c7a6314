package subproblem

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// CG is the conjugate-gradient method of Steihaug and Toint. It stops
// where it meets the boundary, and needs no factorisation.
type CG struct {
	// Tolerance is the share of the gradient's length at which an interior
	// step has converged. The default is 1e-8.
	Tolerance float64 `option:"tolerance" range:"[0,1)" help:"share of the gradient that an interior step may leave"`

	active                    activeSet
	residual, direction, bent []float64
}

// NewCG returns the solver named cg.
func NewCG() *CG { return &CG{Tolerance: 1e-8} }

// Solve implements [core.SubproblemSolver].
func (c *CG) Solve(step []float64, problem *core.Subproblem) error {
	return c.active.solve(step, problem, c)
}

func (c *CG) solveBall(step []float64, b *ball) {
	set := b.kernels
	resize(len(step), &c.residual, &c.direction, &c.bent)
	clear(step)
	// The residual and the direction are in units of ‖g‖, which may be tiny.
	copy(c.residual, b.gradient)
	unit := normalize(set, c.residual)
	if unit == 0 {
		return
	}
	vec.Scale(c.residual, -1)
	copy(c.direction, c.residual)
	squared := 1.0
	for range 2 * len(step) { // n would do without rounding
		set.MulVec(c.bent, b.hessian, c.direction)
		alpha := squared / set.Dot(c.bent, c.direction)
		if limit := b.toBoundary(step, c.direction); !(alpha > 0 && alpha*unit < limit) {
			set.Axpy(limit, c.direction, step)
			return
		}
		set.Axpy(alpha*unit, c.direction, step)
		set.Axpy(-alpha, c.bent, c.residual)
		previous := squared
		if squared = set.Dot(c.residual, c.residual); squared <= max(c.Tolerance*c.Tolerance, 1e-60) {
			return
		}
		vec.Scale(c.direction, squared/previous)
		set.Axpy(1, c.residual, c.direction)
	}
}
