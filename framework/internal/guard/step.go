package guard

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/subproblem"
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
	s.prepare(model, radius, box, set)
	if err := s.place(s.Solver.Solve(s.step, &s.problem), box); err != nil {
		return Step{}, err
	}
	if rise := s.rise(); rise > 0 {
		return Step{}, fmt.Errorf("subproblem solver: its step goes uphill, and raises the model by %.3g", rise)
	}
	vec.Displacement(s.step, s.point, model.Center, 1)
	set.MulVec(s.bent, model.Hessian, s.step)
	return Step{
		Point:    s.point,
		Length:   stepLength(s.step, set),
		Decrease: -set.Dot(model.Gradient, s.step) - set.Dot(s.bent, s.step)/2,
	}, nil
}

// rise returns how much the solver's step raises the model, if rounding cannot
// explain that, and otherwise zero.
func (s *Stepper) rise() float64 {
	model, set := s.problem.Model, s.problem.Kernels
	if set.Dot(model.Gradient, s.step) <= 0 {
		return 0 // it sets off downhill, which spares the usual case a product
	}
	set.MulVec(s.bent, model.Hessian, s.step)
	rise, length := set.Dot(model.Gradient, s.step)+set.Dot(s.bent, s.step)/2, stepLength(s.step, set)
	if rise > 1e-8*length*(stepLength(model.Gradient, set)+length*stepLength(model.Hessian.Data, set)) {
		return rise
	}
	return 0
}

// ProposeWithin is Propose under limits on the step, for which the exact solver
// stands in if the loop's own cannot take them. It returns a point that the run allows, and writes the
// limits' multipliers; or it returns nil if the solver found no step.
func (s *Stepper) ProposeWithin(run *core.Run, model *core.Model, radius float64, limits core.Linear, multipliers []float64) ([]float64, error) {
	if limits.Len() == 0 {
		step, err := s.Propose(model, radius, run.Box, run.Kernels)
		return step.Point, err
	}
	solver, ok := s.Solver.(core.ConstrainedSolver)
	if !ok {
		solver = subproblem.NewExact()
	}
	s.prepare(model, radius, run.Box, run.Kernels)
	found, err := solver.SolveConstrained(s.step, multipliers, &s.problem, limits)
	if err == nil && (!found || vec.FirstNonFinite(multipliers) >= 0) {
		clear(multipliers)
		return nil, nil
	}
	if err := s.place(err, run.Box); err != nil {
		return nil, err
	}
	run.Project(s.point)
	return s.point, nil
}

func (s *Stepper) prepare(model *core.Model, radius float64, box core.Box, set *kernels.Set) {
	n := len(model.Center)
	s.step, s.bent, s.point = vec.Zeros(s.step, n), vec.Resized(s.bent, n), vec.Resized(s.point, n)
	s.problem.Model, s.problem.Radius, s.problem.Kernels = model, radius, set
	s.StepBox(box, model.Center)
}

// place checks the solver's answer, and makes a point of its step.
func (s *Stepper) place(solverErr error, box core.Box) error {
	model, radius, set := s.problem.Model, s.problem.Radius, s.problem.Kernels
	if solverErr != nil {
		return fmt.Errorf("subproblem solver: %w", solverErr)
	}
	length := stepLength(s.step, set)
	if !(length <= 1.01*radius) {
		return fmt.Errorf("subproblem solver: the step has length %g, but the radius is %g", length, radius)
	}
	// A step to a bound must land on it, whatever the solver and the sum round to.
	near := 1e-14 * length
	for i, center := range model.Center {
		s.point[i] = center + s.step[i]
		if box.Bounded() && s.step[i] <= s.problem.Box.Lower[i]+near {
			s.point[i] = box.Lower[i]
		} else if box.Bounded() && s.step[i] >= s.problem.Box.Upper[i]-near {
			s.point[i] = box.Upper[i]
		}
	}
	box.Project(s.point)
	return nil
}

// stepLength returns ‖x‖, even where its square is out of range.
func stepLength(x []float64, set *kernels.Set) float64 {
	if squared := set.Dot(x, x); squared > 1e-290 && squared < 1e290 {
		return math.Sqrt(squared)
	}
	return floats.Norm(x, 2)
}

// StepBox returns the bounds on a step from center, until the next call.
func (s *Stepper) StepBox(box core.Box, center []float64) core.Box {
	shifted := &s.problem.Box
	if !box.Bounded() {
		*shifted = core.Box{}
		return *shifted
	}
	shifted.Lower, shifted.Upper = vec.Resized(shifted.Lower, len(center)), vec.Resized(shifted.Upper, len(center))
	vec.Displacement(shifted.Lower, box.Lower, center, 1)
	vec.Displacement(shifted.Upper, box.Upper, center, 1)
	return *shifted
}
