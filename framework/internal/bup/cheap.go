package bup

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	// The cheap model's differences span this share of the epoch's radius, and at
	// least leastSpan of the first radius, which keeps its rounding out of them.
	spanShare = 0.02
	leastSpan = 1e-5
	// A coefficient is shrunk to zero where its square is this many times its variance.
	significance = 2.0
)

var errCheapFailed = errors.New("the cheap model failed")

// cheapModel describes each output as c·cheap(x) + δ(x). The cheap model's outputs
// are fitted on the same factor as the objective's, so δ's fit is the difference of
// the two, and c is their generalised least-squares coefficient. The steps call the
// cheap model itself, and so follow all of its shape.
type cheapModel struct {
	run   *core.Run
	count int // of the outputs
	first int // how many of them, from the first, share a coefficient

	stored       map[int][]float64 // by index in the history; nil after a failure
	missing      bool              // a point of this epoch has failed
	coefficients []float64
	unexplained  float64 // the share of the objective's curved part that δ is left with
	span         float64

	bend      kernels.Matrix // the weighted outputs' Hessian near the centre
	bendKnown bool
	x         []float64
}

func newCheapModel(run *core.Run, count, first int) *cheapModel {
	return &cheapModel{
		run: run, count: count, first: first, stored: map[int][]float64{}, coefficients: make([]float64, count),
		bend: kernels.NewMatrix(run.Dim, run.Dim), x: make([]float64, run.Dim),
	}
}

// call returns the cheap outputs at x, or nil.
func (c *cheapModel) call(x []float64) []float64 {
	outcome, ok := c.run.Cheap(x)
	if !ok {
		return nil
	}
	return appendOutputs(nil, outcome)
}

// begin starts an epoch, and frees the outputs of points that it does not use.
func (c *cheapModel) begin(e epoch) {
	c.missing, c.span = false, max(spanShare*e.radius, leastSpan*c.run.Radius)
	maps.DeleteFunc(c.stored, func(index int, _ []float64) bool { return !slices.Contains(e.set, index) })
}

// at returns the cheap outputs for a point of the history. If the model fails
// there, they are zeros, and the epoch does without it.
func (c *cheapModel) at(index int) []float64 {
	outputs, known := c.stored[index]
	for nudge := 0.0; !known && outputs == nil && nudge < 3; nudge++ {
		// A failure by chance need not come again a hair away.
		for i, x := range c.run.History.Point(index) {
			c.x[i] = x + nudge*vec.RoundingError(max(math.Abs(x), c.span))
		}
		c.run.Project(c.x)
		outputs = c.call(c.x)
	}
	if c.stored[index] = outputs; outputs == nil {
		c.missing = true
		return make([]float64, c.count)
	}
	return outputs
}

// weigh finds the coefficients: from the curved parts of the fits, or from their
// slopes while the points are too few to show those.
func (c *cheapModel) weigh(p *posterior.Posterior) {
	c.bendKnown, c.unexplained = false, 1
	if clear(c.coefficients); c.missing {
		return
	}
	p.Outputs.FitPlanes()
	overlap, freedom := p.Outputs.Overlap, len(p.Set())-c.run.Dim-1
	if freedom < 3 {
		overlap, freedom = p.Outputs.SlopeOverlap, c.run.Dim
	}
	for from, size := 0, c.first; from < c.count; from, size = from+size, 1 {
		own, shared, cheap := overlap(from, from, size), overlap(from, c.count+from, size), overlap(c.count+from, c.count+from, size)
		explained := min(shared/own*shared/cheap, 1)
		kept := 1 - significance*(1-explained)/explained/float64(max(freedom*size-1, 1))
		if coefficient := kept * shared / cheap; kept > 0 && vec.Positive(coefficient) {
			vec.Fill(c.coefficients[from:from+size], coefficient)
			if from == 0 {
				c.unexplained = math.Sqrt(max(1-explained*kept*(2-kept), 1e-32))
			}
		}
	}
}

func (c *cheapModel) used() bool { return slices.Max(c.coefficients) > 0 }

func (c *cheapModel) drop() {
	clear(c.coefficients)
	c.unexplained = 1
}

// addTo adds c·cheap(x) to the first row of dst, and its slopes to the others.
func (c *cheapModel) addTo(dst kernels.Matrix, x []float64) error {
	here := c.call(x)
	if here == nil {
		return errCheapFailed
	}
	for j, output := range here {
		dst.Row(0)[j] += c.coefficients[j] * output
	}
	for i := range dst.Rows - 1 {
		line, ok := c.alongAxis(x, i)
		if !ok {
			return errCheapFailed
		}
		for j, coefficient := range c.coefficients {
			slope, _ := line.derivatives(line.outputs[0][j]-here[j], line.outputs[1][j]-here[j])
			dst.Row(1 + i)[j] += coefficient * slope
		}
	}
	return nil
}

// axisLine is the cheap model at two points that differ from a third in one variable.
type axisLine struct {
	steps   [2]float64
	outputs [2][]float64
}

// alongAxis tries a second span, in case the first fails by chance.
func (c *cheapModel) alongAxis(x []float64, i int) (line axisLine, ok bool) {
	for _, span := range []float64{c.span, 0.7 * c.span, 0.4 * c.span} {
		for side, point := range probes(c.run, x, i, span) {
			if line.outputs[side] == nil {
				line.steps[side], line.outputs[side] = point[i]-x[i], c.call(point)
			}
		}
		if line.outputs[0] != nil && line.outputs[1] != nil {
			return line, true
		}
	}
	return line, false
}

// derivatives returns those of the parabola with the given rises at the two points.
func (l axisLine) derivatives(first, second float64) (slope, bend float64) {
	a, b := l.steps[0], l.steps[1]
	if a == 0 || b == 0 || a == b {
		return 0, 0 // the bounds leave the variable no room
	}
	bend = 2 * (first/a - second/b) / (a - b)
	return first/a - bend*a/2, bend
}

// addBend adds the Hessian of the weighted sum of c·cheap. It takes about n²/2
// calls, so one serves every step from a centre. An entry that fails is zero.
func (c *cheapModel) addBend(dst kernels.Matrix, x, weights []float64) {
	if !c.bendKnown {
		c.bendKnown = true
		c.measureBend(x, weights)
	}
	c.run.Kernels.Axpy(1, c.bend.Data, dst.Data)
}

func (c *cheapModel) measureBend(x, weights []float64) {
	c.bend.Zero()
	here := c.call(x)
	rise := func(outputs []float64) (sum float64) {
		for j, output := range outputs {
			sum += weights[j] * c.coefficients[j] * (output - here[j])
		}
		return sum
	}
	steps, rises := make([]float64, len(x)), make([]float64, len(x))
	for i := 0; i < len(x) && here != nil; i++ {
		line, ok := c.alongAxis(x, i)
		if !ok {
			continue
		}
		steps[i], rises[i] = line.steps[0], rise(line.outputs[0])
		_, c.bend.Row(i)[i] = line.derivatives(rises[i], rise(line.outputs[1]))
		for j, step := range steps[:i] {
			copy(c.x, x)
			c.x[i], c.x[j] = x[i]+steps[i], x[j]+step
			c.run.Box.Project(c.x)
			if outputs := c.call(c.x); outputs != nil && step*steps[i] != 0 {
				c.bend.Set(j, i, (rise(outputs)-rises[i]-rises[j])/step/steps[i])
			}
		}
	}
	c.bend.MirrorUpper()
}
