package subproblem

import (
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// ball is the problem of minimising gᵀs + ½ sᵀHs over ‖s‖ ≤ radius.
type ball struct {
	kernels  *kernels.Set
	gradient []float64
	hessian  kernels.Matrix
	radius   float64
}

// scaled is a subproblem in units that make its radius and its largest
// coefficient about 1. The units are powers of two, so nothing is rounded.
type scaled struct {
	ball
	box     core.Box
	bounded bool
	unit    float64 // of length
	height  float64 // the unit of value

	slope, direction, bent, walker []float64 // scratch
}

// load makes p the scaled form of problem.
func (p *scaled) load(problem *core.Subproblem) error {
	if !vec.Positive(problem.Radius) {
		return fmt.Errorf("the radius must be positive and finite, not %v", problem.Radius)
	}
	model := problem.Model
	n := len(model.Gradient)
	slope, curvature := largest(model.Gradient), 0.0
	for i := range n {
		curvature = max(curvature, largest(model.Hessian.Row(i)[i:]))
	}
	if !(max(slope, curvature) <= math.MaxFloat64) {
		return errors.New("the model's gradient or Hessian is not finite")
	}

	length := exponent(problem.Radius)
	height := max(exponent(slope)+length, exponent(curvature)+2*length)
	p.kernels, p.unit = problem.Kernels, math.Ldexp(1, length)
	p.height = math.Ldexp(1, height)
	p.radius = problem.Radius / p.unit
	resize(n, &p.gradient, &p.slope, &p.direction, &p.bent, &p.walker)
	shift(p.gradient, model.Gradient, length-height)
	p.hessian.Resize(n, n)
	if model.Hessian.Stride == n {
		shift(p.hessian.Data, model.Hessian.Data[:n*n], 2*length-height)
	} else {
		p.hessian.CopyFrom(model.Hessian)
		shift(p.hessian.Data, p.hessian.Data, 2*length-height)
	}
	if p.bounded = problem.Box.Bounded(); p.bounded {
		resize(n, &p.box.Lower, &p.box.Upper)
		shift(p.box.Lower, problem.Box.Lower, -length)
		shift(p.box.Upper, problem.Box.Upper, -length)
	}
	return nil
}

// unscale returns step to the units of problem.
func (p *scaled) unscale(step []float64, problem *core.Subproblem) {
	vec.Scale(step, p.unit)
	problem.Box.Project(step)
}

// value returns the model's change over step. Where rounding could matter it
// errs upwards, so that no step wins on curvature that is only rounding.
func (p *scaled) value(step []float64) float64 {
	p.kernels.MulVec(p.bent, p.hessian, step)
	change := p.kernels.Dot(p.gradient, step) + p.kernels.Dot(p.bent, step)/2
	if math.Abs(change) > 1e-12*p.kernels.Dot(step, step) {
		return change
	}
	for i, s := range step {
		for j, entry := range p.hessian.Row(i) {
			change += 0x1p-52 * math.Abs(s*entry*step[j])
		}
	}
	return change
}

// toBoundary returns the t ≥ 0 at which step + t·direction leaves the ball.
func (b *ball) toBoundary(step, direction []float64) float64 {
	room := max(b.radius*b.radius-b.kernels.Dot(step, step), 0)
	along, squared := b.kernels.Dot(step, direction), b.kernels.Dot(direction, direction)
	root := math.Sqrt(along*along + squared*room)
	if along > 0 {
		return room / (root + along)
	}
	return (root - along) / squared
}
