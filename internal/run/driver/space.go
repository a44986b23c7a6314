package driver

import (
	"fmt"
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// layOut gives the run its coordinates, its region and its default radius.
func (p *plan) layOut() error {
	run, d := p.run, p.domain
	space := framework.Space{Start: d.start, Free: d.free, Ties: d.ties}
	var box framework.Box
	bounded := false
	run.Radius = 1
	for _, i := range d.free {
		start, lower, upper := d.start[i], d.lower[i], d.upper[i]
		if d.log != nil {
			space.Log = append(space.Log, d.log[i])
		}
		if d.log != nil && d.log[i] {
			start, lower, upper = 0, math.Log(max(lower, 0))-math.Log(start), math.Log(upper)-math.Log(start)
		}
		scale, scaled := p.settings.scale(i, start, upper-lower)
		if !scaled {
			run.Radius = max(run.Radius, 0.1*math.Abs(start))
		}
		if math.IsInf(start/scale, 0) {
			return fmt.Errorf("scale of %s is too small for its x0 of %v", d.name(i), start)
		}
		space.Scale = append(space.Scale, scale)
		box.Lower, box.Upper = append(box.Lower, lower/scale), append(box.Upper, upper/scale)
		bounded = bounded || !math.IsInf(lower, 0) || !math.IsInf(upper, 0)
	}
	run.Dim, run.Space, run.Linear = len(space.Free), space, d.solverInequalities(space)
	if bounded {
		run.Box = box
	}
	return nil
}

// scale returns the scale of variable i, and whether the user implied one.
func (s *Settings) scale(i int, start, width float64) (float64, bool) {
	if s.Scale != nil {
		return vec.NearestPowerOfTwo(s.Scale[i]), true
	}
	// Bounds such as ±1e20 mean "none", and say nothing of a variable's size.
	if width/1e6 <= max(1, math.Abs(start)) {
		return vec.NearestPowerOfTwo(width / 5), true
	}
	return 1, false
}

// toUser writes to user the variables at the solver's point x. The bounds
// matter only against rounding.
func (d *domain) toUser(user []float64, space framework.Space, x []float64) {
	space.WriteUser(user, x)
	for i, v := range user {
		if d.log != nil && d.log[i] {
			v = d.snapToBounds(i, min(max(v, math.SmallestNonzeroFloat64), math.MaxFloat64))
		}
		user[i] = min(max(v, d.lower[i]), d.upper[i])
	}
}

// snapToBounds mends what a logarithm and back does to a variable on its bound.
func (d *domain) snapToBounds(i int, v float64) float64 {
	for _, bound := range [...]float64{d.lower[i], d.upper[i]} {
		if v != d.start[i] && math.Abs(v-bound) <= 1e-13*v {
			return bound
		}
	}
	return v
}

// fromUser returns the solver's point for the user's variables.
func fromUser(s framework.Space, user []float64) []float64 {
	x := make([]float64, len(s.Free))
	for i, variable := range s.Free {
		if x[i] = user[variable]; s.Log != nil && s.Log[i] {
			x[i] = math.Log(x[i]) - math.Log(s.Start[variable])
		}
		x[i] /= s.Scale[i]
	}
	return x
}

// solverSlope returns the gradient in solver coordinates of a function whose
// gradient in the user's variables, at the point user, is slope.
func solverSlope(s framework.Space, user, slope []float64) []float64 {
	inner := make([]float64, len(s.Free))
	for i, variable := range s.Free {
		inner[i] = slope[variable]
		for _, tie := range s.Ties {
			inner[i] += slope[tie.Variable] * tie.Weights[i]
		}
		if inner[i] *= s.Scale[i]; s.Log != nil && s.Log[i] {
			inner[i] *= user[variable]
		}
	}
	return inner
}

// firstModel returns the known gradient and Hessian in solver coordinates.
func (s *Settings) firstModel(space framework.Space, value float64) *framework.Model {
	if s.Gradient == nil && s.Hessian == nil {
		return nil
	}
	model := framework.NewModel(len(space.Free))
	model.Center, model.Value = fromUser(space, space.Start), value
	if s.Gradient != nil {
		model.Gradient = solverSlope(space, space.Start, s.Gradient)
	}
	if s.Hessian == nil {
		return model
	}
	// The chain rule on each row, and then on each column.
	var half [][]float64
	line := make([]float64, len(space.Start))
	for i, row := range s.Hessian {
		for j := range line {
			line[j] = row[j]/2 + s.Hessian[j][i]/2
		}
		half = append(half, solverSlope(space, space.Start, line))
	}
	for j := range space.Free {
		for i := range line {
			line[i] = half[i][j]
		}
		copy(model.Hessian.Row(j), solverSlope(space, space.Start, line))
		if space.Log != nil && space.Log[j] {
			model.Hessian.Row(j)[j] += model.Gradient[j] * space.Scale[j]
		}
	}
	model.Hessian.MirrorUpper()
	return model
}
