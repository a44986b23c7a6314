package plugincheck

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
)

const (
	// From the step evenFrom every unit is evenScale times as large. The radius
	// follows, so the scaled coefficients of a right answer stay the same. From
	// unevenFrom the units differ, and an answer need only be sound.
	evenFrom, unevenFrom = 2, 4
	evenScale            = 4.0
	// scaleTolerance leaves room for a prior that takes finite differences.
	scaleTolerance = 0.01
)

// scales compares the answers along one walk with and without a change of units.
func (c *checker) scales(n int) {
	const name = "scales"
	var answers [2][][]float64
	for run, units := range []func(step, i int) float64{func(_, _ int) float64 { return 1 }, changingUnits} {
		requests := inUnits(walk(knownFunctions()[1], n, accuracyDecades, c.kernels), units)
		_, err := c.visit(requests, func(step int, _ *framework.PriorRequest, p framework.Prior) {
			if step >= evenFrom && step < unevenFrom {
				shape := p.Mean[min(1, len(p.Mean)):] // the value would outweigh the rest
				for _, array := range [][]float64{shape, p.Precision.Diagonal, p.Precision.Metric, p.Precision.Dense} {
					answers[run] = append(answers[run], slices.Clone(array))
				}
			}
		})
		if err != nil {
			c.fail(name, err)
			return
		}
	}
	if !slices.EqualFunc(answers[0], answers[1], nearlyEqual) {
		c.add(Warning, name, "the answer changed when only the units of the variables did, as they may under bup.\n"+
			"Convert each point or model that the prior keeps between calls when the scales change,\n"+
			"and give a formula of your own the user's variables (ToUser in Go, to_user in Python).")
		return
	}
	c.add(Pass, name, "the same belief after the units of the variables change")
}

func changingUnits(step, i int) float64 {
	switch {
	case step < evenFrom:
		return 1
	case step < unevenFrom:
		return evenScale
	}
	return math.Ldexp(evenScale, -(i % 4))
}

// inUnits converts a walk to solver coordinates, where coordinate i has the given unit at each step.
func inUnits(steps requests, unit func(step, i int) float64) requests {
	return func(yield func(int, *framework.PriorRequest) bool) {
		for step, plain := range steps {
			n, request := len(plain.Center), *plain
			request.Space = framework.Space{Start: make([]float64, n)}
			for i := range n {
				request.Space.Free, request.Space.Scale = append(request.Space.Free, i), append(request.Space.Scale, unit(step, i))
			}
			scale := request.Space.Scale
			request.Center, request.History = divided(plain.Center, scale), framework.NewHistory(n)
			request.Radius, request.AcceptedRadius = plain.Radius/scale[0], plain.AcceptedRadius/scale[0]
			for i := range plain.History.Len() {
				request.History.Append(divided(plain.History.Point(i), scale), plain.History.Value(i))
			}
			if plain.Accepted != nil {
				request.Accepted = modelInUnits(plain.Accepted, scale)
			}
			if !yield(step, &request) {
				return
			}
		}
	}
}

func divided(x, scale []float64) []float64 { return floats.DivTo(make([]float64, len(x)), x, scale) }

func modelInUnits(plain *framework.Model, scale []float64) *framework.Model {
	model := framework.NewModel(len(scale))
	model.Center, model.Value = divided(plain.Center, scale), plain.Value
	floats.MulTo(model.Gradient, plain.Gradient, scale)
	for i, unit := range scale {
		floats.Scale(unit, floats.MulTo(model.Hessian.Row(i), plain.Hessian.Row(i), scale))
	}
	return model
}

// nearlyEqual measures each difference against the largest finite entry.
func nearlyEqual(a, b []float64) bool {
	largest := 0.0
	for _, v := range a {
		if !math.IsInf(v, 0) {
			largest = max(largest, math.Abs(v))
		}
	}
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.Abs(x-y) <= scaleTolerance*largest })
}
