package core

import "github.com/buplab/buplab/kernels"

// SubproblemSolver minimises a quadratic model in a trust region (22).
type SubproblemSolver interface {
	// Solve writes to step a displacement from the model's centre that stays in
	// the ball and the box, and gives at least the Cauchy decrease (25).
	Solve(step []float64, problem *Subproblem) error
}

// Subproblem is one trust-region subproblem.
type Subproblem struct {
	Model  *Model
	Radius float64
	// Box bounds the step, not the point, so it contains zero.
	Box Box
	// Kernels is the run's kernel set.
	Kernels *kernels.Set
}

// ConstrainedSolver is a [SubproblemSolver] that can also keep to linear
// constraints. A run with constraints needs one.
type ConstrainedSolver interface {
	// SolveConstrained is Solve for a step that must also meet the constraints,
	// in which equal sides make an equality. Some step in the ball and the box
	// does. It writes a multiplier for each: positive at an upper side, negative at
	// a lower. If it finds no such step, it returns false.
	SolveConstrained(step, multipliers []float64, problem *Subproblem, constraints Linear) (found bool, err error)
}
