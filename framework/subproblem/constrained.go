package subproblem

import (
	"errors"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// maxShifts ends the search for the ball's multiplier under constraints.
const maxShifts = 30

// constrained is the scratch of [Exact.SolveConstrained].
type constrained struct {
	scaled
	program     qp.Problem
	solver      qp.Solver
	trial       []float64
	matrix      kernels.Matrix
	eigenvalues []float64
	// warm is the last shift, in units of ‖g‖/Δ.
	warm float64
}

// SolveConstrained implements [core.ConstrainedSolver]. It solves the quadratic
// program with the Hessian H + λI, and finds by Newton's method the least λ at
// which that is convex and its solution lies in the ball. For a convex model the
// step is the global minimiser.
func (e *Exact) SolveConstrained(step, multipliers []float64, problem *core.Subproblem, constraints core.Linear) (bool, error) {
	c := &e.constrained
	if err := c.load(problem); err != nil {
		return false, err
	}
	c.loadProgram(constraints)
	found := c.search(step, multipliers, e.Tolerance)
	c.unscale(step, problem)
	vec.Scale(multipliers, c.height/c.unit)
	return found, nil
}

func (c *constrained) loadProgram(constraints core.Linear) {
	p := &c.program
	p.Hessian, p.Gradient, p.Rows, p.BoxLower, p.BoxUpper = c.hessian, c.gradient, constraints.Rows, nil, nil
	if c.bounded {
		p.BoxLower, p.BoxUpper = c.box.Lower, c.box.Upper
	}
	resize(constraints.Len(), &p.Lower, &p.Upper)
	for k := range p.Lower {
		p.Lower[k], p.Upper[k] = constraints.Lower[k]/c.unit, constraints.Upper[k]/c.unit
	}
}

// search leaves in step the solution at the least shift that it finds to fit.
func (c *constrained) search(step, multipliers []float64, tolerance float64) (found bool) {
	set := c.kernels
	c.trial = vec.Resized(c.trial, len(step))
	pull := math.Sqrt(set.Dot(c.gradient, c.gradient)) / c.radius
	// The floor keeps the program's free minimiser near enough to start from.
	low, high := 1e-8*pull+1e-14, math.Inf(1)
	lowTried := false
	for trial, shift := 0, max(low, c.warm*pull); trial < maxShifts; trial++ {
		c.program.Shift = shift
		err := c.solver.Solve(c.trial, &c.program, set)
		if errors.Is(err, qp.ErrNotConvex) {
			low = max(2*shift, -1.001*c.leastEigenvalue())
			shift = low
			continue
		} else if err != nil {
			return found
		}
		length := math.Sqrt(set.Dot(c.trial, c.trial))
		if length <= (1+min(tolerance, 0.009))*c.radius {
			found, high, c.warm = true, shift, min(shift/pull, 1)
			copy(step, c.trial)
			c.solver.Multipliers(multipliers)
			if shift == low || length >= (1-2*tolerance)*c.radius {
				return true
			}
		} else {
			low, lowTried = shift, true
		}
		// Newton's step on 1/‖s‖, as in Moré and Sorensen's method.
		guess := shift + length*length/c.solver.Shrinkage(c.trial)*(length/c.radius-1)
		switch {
		case guess > low && guess < min(high, 1e3*max(shift, pull)):
			shift = guess
		case !lowTried:
			shift = low
		case !found:
			shift = max(10*shift, pull)
		case high < 1.01*low:
			return true
		default:
			shift = math.Sqrt(low * high)
		}
	}
	return found
}

func (c *constrained) leastEigenvalue() float64 {
	n := c.hessian.Rows
	c.matrix.Resize(n, n)
	c.matrix.CopyFrom(c.hessian)
	c.eigenvalues = vec.Zeros(c.eigenvalues, n)
	c.kernels.Eigen(c.matrix, c.eigenvalues, kernels.Matrix{})
	return c.eigenvalues[0]
}
