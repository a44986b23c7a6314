// This program is a plugin that serves the true derivatives of a test problem,
// to show how much a perfect prior saves. It works only in a sweep that has
// reveal_problem, and the evaluations that it makes are not counted.
package main

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/plugins"
)

func main() { plugins.Serve(&exact{Gradient: true, Precision: "learned"}) }

// nearlyCertain is the precision of a coefficient that is known to about 1e-6.
const nearlyCertain = 1e12

type exact struct {
	Gradient  bool   `option:"gradient" help:"serve the true gradient too, not the accepted model's"`
	Precision string `option:"precision" choices:"learned,flat,trusted" help:"learned's; the same for every coefficient, as clipping makes of (47); or a claim to be exact"`

	suite, name string
	objective   func(x []float64) float64
}

// SetProblem implements [plugins.ProblemAware].
func (e *exact) SetProblem(suite, name string) error {
	if e.suite, e.name = suite, name; !slices.Contains(problems.Names(suite), name) {
		return errors.New(`it needs a built-in problem, and "reveal_problem: true" in the sweep file`)
	}
	return nil
}

// Prior implements [framework.PriorSource].
func (e *exact) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	if e.objective == nil {
		problem, err := problems.New(e.suite, e.name, len(request.Space.ToUser(request.Center)), request.Seed)
		if err != nil {
			return framework.Prior{}, err
		}
		e.objective = problem.F
	}
	prior := framework.Prior{Mean: make([]float64, framework.CoefficientCount(n))}
	e.taylor(request).Coefficients(prior.Mean, request.Center, request.Radius)
	if !e.Gradient {
		carried := make([]float64, len(prior.Mean))
		if request.Accepted != nil {
			request.Accepted.Coefficients(carried, request.Center, request.Radius)
		}
		copy(prior.Mean[1:1+n], carried[1:])
	}
	switch e.Precision {
	case "flat":
		prior.Precision.Diagonal = slices.Repeat([]float64{1}, len(prior.Mean))
	case "trusted":
		prior.Trusted, prior.Precision.Diagonal = true, slices.Repeat([]float64{nearlyCertain}, len(prior.Mean))
		if !e.Gradient {
			clear(prior.Precision.Diagonal[:1+n])
		}
	}
	return prior, nil
}

// taylor expands the objective at the centre, by central differences.
func (e *exact) taylor(request *framework.PriorRequest) *framework.Model {
	n := len(request.Center)
	f := func(x []float64) float64 { return e.objective(request.Space.ToUser(x)) }
	model := framework.NewModel(n)
	model.Center, model.Value = request.Center, request.Value
	fd.Gradient(model.Gradient, f, request.Center, &fd.Settings{Formula: fd.Central})
	fd.Hessian(mat.NewSymDense(n, model.Hessian.Data), f, request.Center, &fd.Settings{Formula: fd.Central, Step: 1e-4})
	model.Hessian.MirrorUpper()
	return model
}
