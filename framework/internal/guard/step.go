package guard

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Stepper asks a solver for steps on behalf of a loop, and lets only sound
// ones through.
type Stepper struct {
	Solver  core.SubproblemSolver
	problem core.Subproblem
	step    []float64
	bent    []float64
	point   []float64
}

// Step is a point to try. Its slice is valid until the next step.
type Step struct {
	Point    []float64
	Length   float64
	Decrease float64 // pred of (23)
}

// Propose minimises model within radius of its centre and within box.
func (s *Stepper) Propose(model *core.Model, radius float64, box core.Box, set *kernels.Set) (Step, error) {
	n := len(model.Center)
	s.step, s.bent, s.point = vec.Resized(s.step, n), vec.Resized(s.bent, n), vec.Resized(s.point, n)
	s.problem.Model, s.problem.Radius, s.problem.Kernels = model, radius, set
	s.shiftBox(box, model.Center)
	clear(s.step)
	if err := s.Solver.Solve(s.step, &s.problem); err != nil {
		return Step{}, fmt.Errorf("subproblem solver: %w", err)
	}
	if got := stepLength(s.step, set); !(got <= 1.01*radius) {
		return Step{}, fmt.Errorf("subproblem solver: the step has length %g, but the radius is %g", got, radius)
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

	vec.Displacement(s.step, s.point, model.Center, 1)
	set.MulVec(s.bent, model.Hessian, s.step)
	return Step{
		Point:    s.point,
		Length:   stepLength(s.step, set),
		Decrease: -set.Dot(model.Gradient, s.step) - set.Dot(s.bent, s.step)/2,
	}, nil
}

// stepLength returns ‖x‖, even where its square is out of range.
func stepLength(x []float64, set *kernels.Set) float64 {
	if squared := set.Dot(x, x); squared > 1e-290 && squared < 1e290 {
		return math.Sqrt(squared)
	}
	return floats.Norm(x, 2)
}

func (s *Stepper) shiftBox(box core.Box, center []float64) {
	shifted := &s.problem.Box
	if !box.Bounded() {
		*shifted = core.Box{}
		return
	}
	shifted.Lower, shifted.Upper = vec.Resized(shifted.Lower, len(center)), vec.Resized(shifted.Upper, len(center))
	vec.Displacement(shifted.Lower, box.Lower, center, 1)
	vec.Displacement(shifted.Upper, box.Upper, center, 1)
}
