package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/subproblem"
)

// polished starts from the Cauchy step, and then tries ever shorter moves along
// each variable.
type polished struct{ cauchy subproblem.Cauchy }

func (p *polished) Solve(step []float64, problem *framework.Subproblem) error {
	if err := p.cauchy.Solve(step, problem); err != nil {
		return err
	}
	// Centred at the origin, the model takes a step where it would take a point.
	change := framework.Model{Center: make([]float64, len(step)), Gradient: problem.Model.Gradient, Hessian: problem.Model.Hessian}
	for move := problem.Radius; math.Abs(move) > problem.Radius/1000; move *= -0.8 {
		for i := range step {
			other := slices.Clone(step)
			other[i] += move
			if floats.Norm(other, 2) <= problem.Radius && problem.Box.Contains(other) && change.At(other) < change.At(step) {
				copy(step, other)
			}
		}
	}
	return nil
}

func ExampleSubproblemSolver() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{3, 2}, buplab.WithSubproblemSolver(&polished{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.X)
	// Output: converged at [1.000 -1.000]
}
