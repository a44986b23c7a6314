package framework

import (
	"fmt"
	"math"

	"github.com/buplab/buplab/kernels"
)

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

// stepper asks a solver for steps on behalf of a loop, and lets only sound
// ones through.
type stepper struct {
	solver  SubproblemSolver
	problem Subproblem
	step    []float64
	bent    []float64
	point   []float64
}

// trialStep is a point to try. Its slice is valid until the next step.
type trialStep struct {
	point    []float64
	length   float64
	decrease float64 // pred of (23)
}

// propose minimises model within radius of its centre and within box.
func (s *stepper) propose(model *Model, radius float64, box Box, set *kernels.Set) (trialStep, error) {
	n := len(model.Center)
	s.step, s.bent, s.point = resized(s.step, n), resized(s.bent, n), resized(s.point, n)
	s.problem.Model, s.problem.Radius, s.problem.Kernels = model, radius, set
	s.shiftBox(box, model.Center)
	clear(s.step)
	if err := s.solver.Solve(s.step, &s.problem); err != nil {
		return trialStep{}, fmt.Errorf("subproblem solver: %w", err)
	}
	if length := math.Sqrt(set.Dot(s.step, s.step)); !(length <= 1.01*radius) {
		return trialStep{}, fmt.Errorf("subproblem solver: the step has length %g, but the radius is %g", length, radius)
	}

	for i, center := range model.Center {
		s.point[i] = center + s.step[i]
		// A step to a bound must land on it, whatever the sum rounds to.
		if box.Bounded() && s.step[i] <= s.problem.Box.Lower[i] {
			s.point[i] = box.Lower[i]
		} else if box.Bounded() && s.step[i] >= s.problem.Box.Upper[i] {
			s.point[i] = box.Upper[i]
		}
	}
	box.Project(s.point)

	displacement(s.step, s.point, model.Center, 1)
	set.MulVec(s.bent, model.Hessian, s.step)
	return trialStep{
		point:    s.point,
		length:   math.Sqrt(set.Dot(s.step, s.step)),
		decrease: -set.Dot(model.Gradient, s.step) - set.Dot(s.bent, s.step)/2,
	}, nil
}

func (s *stepper) shiftBox(box Box, center []float64) {
	shifted := &s.problem.Box
	if !box.Bounded() {
		*shifted = Box{}
		return
	}
	shifted.Lower, shifted.Upper = resized(shifted.Lower, len(center)), resized(shifted.Upper, len(center))
	displacement(shifted.Lower, box.Lower, center, 1)
	displacement(shifted.Upper, box.Upper, center, 1)
}
