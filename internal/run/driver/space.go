package driver

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// bounds returns the bounds on the user's variable i.
func (s *Settings) bounds(i int) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if s.Lower != nil {
		lower = s.Lower[i]
	}
	if s.Upper != nil {
		upper = s.Upper[i]
	}
	return lower, upper
}

// layOut gives the run its coordinates, its box and its default radius.
func (s *Settings) layOut(run *framework.Run, x0 []float64) error {
	space := framework.Space{Start: slices.Clone(x0), Free: []int{}}
	var box framework.Box
	bounded := false
	run.Radius = 1
	for i, start := range x0 {
		if err := s.checkVariable(i, start); err != nil {
			return err
		}
		lower, upper := s.bounds(i)
		if lower == upper {
			continue
		}
		scale, scaled := s.scale(i, start)
		if !scaled {
			run.Radius = max(run.Radius, 0.1*math.Abs(start))
		}
		if math.IsInf(start/scale, 0) {
			return fmt.Errorf("scale of variable %d is too small for its x0 of %v", i+1, start)
		}
		space.Free, space.Scale = append(space.Free, i), append(space.Scale, scale)
		box.Lower, box.Upper = append(box.Lower, lower/scale), append(box.Upper, upper/scale)
		bounded = bounded || !math.IsInf(lower, 0) || !math.IsInf(upper, 0)
	}
	run.Dim, run.Space = len(space.Free), space
	if bounded {
		run.Box = box
	}
	return nil
}

func (s *Settings) checkVariable(i int, start float64) error {
	switch lower, upper := s.bounds(i); {
	case math.IsNaN(lower) || math.IsNaN(upper):
		return fmt.Errorf("lower or upper bound of variable %d is NaN; write -inf or inf for no bound", i+1)
	case lower > upper:
		return fmt.Errorf("lower bound %v of variable %d exceeds its upper bound %v", lower, i+1, upper)
	case start < lower || start > upper:
		return fmt.Errorf("x0 must lie within the bounds, but variable %d is %v, outside [%v, %v]",
			i+1, start, lower, upper)
	case s.Scale != nil && !vec.Positive(s.Scale[i]):
		return fmt.Errorf("scale must be positive and finite, but for variable %d it is %v", i+1, s.Scale[i])
	}
	return nil
}

// scale returns the scale of variable i, and whether the user implied one.
func (s *Settings) scale(i int, start float64) (float64, bool) {
	if s.Scale != nil {
		return vec.NearestPowerOfTwo(s.Scale[i]), true
	}
	// Bounds such as ±1e20 mean "none", and say nothing of a variable's size.
	if lower, upper := s.bounds(i); (upper-lower)/1e6 <= max(1, math.Abs(start)) {
		return vec.NearestPowerOfTwo((upper - lower) / 5), true
	}
	return 1, false
}

// toUser writes to user the variables at the solver's point x. The bounds
// matter only where a product underflows.
func (s *Settings) toUser(user []float64, space framework.Space, x []float64) {
	copy(user, space.Start)
	for i, variable := range space.Free {
		lower, upper := s.bounds(variable)
		user[variable] = min(max(x[i]*space.Scale[i], lower), upper)
	}
}

// fromUser returns the solver's point for the user's variables.
func fromUser(s framework.Space, user []float64) []float64 {
	x := make([]float64, len(s.Free))
	for i, variable := range s.Free {
		x[i] = user[variable] / s.Scale[i]
	}
	return x
}

// allows reports whether the user's point lies within the bounds.
func (s *Settings) allows(user []float64) bool {
	for i, v := range user {
		if lower, upper := s.bounds(i); v < lower || v > upper {
			return false
		}
	}
	return true
}

// firstModel returns the known gradient and Hessian in solver coordinates.
func (s *Settings) firstModel(space framework.Space, value float64) *framework.Model {
	if s.Gradient == nil && s.Hessian == nil {
		return nil
	}
	model := framework.NewModel(len(space.Free))
	model.Center, model.Value = fromUser(space, space.Start), value
	for i, row := range space.Free {
		if s.Gradient != nil {
			model.Gradient[i] = s.Gradient[row] * space.Scale[i]
		}
		if s.Hessian == nil {
			continue
		}
		for j, column := range space.Free {
			entry := s.Hessian[row][column]/2 + s.Hessian[column][row]/2
			model.Hessian.Set(i, j, entry*space.Scale[i]*space.Scale[j])
		}
	}
	return model
}
