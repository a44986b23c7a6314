package plugincheck

import (
	"iter"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// function is a sum of one term for each variable a and the next one b, round
// a ring. A term returns its value and its two partial derivatives.
type function struct {
	name string
	term func(a, b float64) (f, da, db float64)
}

func knownFunctions() []function {
	return []function{
		{"quadratic", func(a, b float64) (f, da, db float64) {
			return 2*a*a + a*b - 5*a, 4*a + b - 5, a
		}},
		{"rosenbrock", func(a, b float64) (f, da, db float64) {
			valley := b - a*a
			return 100*valley*valley + (1-a)*(1-a), -400*a*valley - 2*(1-a), 200 * valley
		}},
		{"exponential", func(a, b float64) (f, da, db float64) {
			f = math.Exp(a - b/2)
			return f, f, -f / 2
		}},
	}
}

func flatFunction() function {
	return function{"flat", func(_, _ float64) (f, da, db float64) { return 1, 0, 0 }}
}

func (f function) evaluate(x []float64) (value float64, gradient []float64) {
	gradient = make([]float64, len(x))
	for i := range x {
		next := (i + 1) % len(x)
		term, da, db := f.term(x[i], x[next])
		value += term
		gradient[i] += da
		gradient[next] += db
	}
	return value, gradient
}

// stepsPerDecade is how many requests a walk makes while Δ falls tenfold.
const stepsPerDecade = 2

// requests are what a plugin is asked in one run, by step.
type requests = iter.Seq2[int, *framework.PriorRequest]

// walk yields the requests of an imagined run on f, while Δ falls from 1 by the
// given number of decades. It meets the conditions of Lemma 4.10: the accepted
// model is fully linear, and was built a few radii away, at a few times the radius.
// The centres close in on a point where the gradient is not zero.
func walk(f function, n, decades int, set *kernels.Set) requests {
	return func(yield func(int, *framework.PriorRequest) bool) {
		request := &framework.PriorRequest{History: framework.NewHistory(n), Kernels: set}
		for step := range stepsPerDecade*decades + 1 {
			request.Radius = math.Pow(10, -float64(step)/stepsPerDecade)
			request.Center = make([]float64, n)
			for i := range n {
				request.Center[i] = 0.3 + 0.2*math.Sin(float64(i)) + request.Radius*math.Cos(float64(2*i))/math.Sqrt(float64(n))
			}
			model := sample(f, request.History, request.Center, request.Radius)
			request.Value = model.Value
			if !yield(step, request) {
				return
			}
			request.Accepted, request.AcceptedRadius = model, request.Radius
		}
	}
}

// sample adds center and its 2n neighbours to the history, and returns the
// quadratic with a diagonal Hessian that interpolates them.
func sample(f function, history *framework.History, center []float64, radius float64) *framework.Model {
	at := func(i int, offset float64) float64 {
		x := slices.Clone(center)
		x[i] += offset
		value, _ := f.evaluate(x)
		history.Append(x, value)
		return value
	}
	model := framework.NewModel(len(center))
	copy(model.Center, center)
	model.Value = at(0, 0)
	for i := range center {
		up, down := at(i, radius)-model.Value, at(i, -radius)-model.Value
		model.Gradient[i] = (up - down) / (2 * radius)
		model.Hessian.Set(i, i, (up+down)/(radius*radius))
	}
	return model
}
