package buplab_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

// compassSearch is a method of one's own. It tries a step each way along each
// variable, and halves the step when none is lower.
type compassSearch struct{}

func (compassSearch) Abilities() framework.Abilities { return framework.Abilities{} }

func (compassSearch) Minimize(run *framework.Run) error {
	for best, step := run.Start, run.Radius; step >= run.FinalRadius; {
		center := best
		for k := range 2 * run.Dim {
			x := slices.Clone(run.History.Point(center))
			x[k/2] += step * float64(1-2*(k%2))
			index, err := run.Evaluate(framework.KindTrial, x)
			if err != nil {
				return err
			}
			if index != framework.Unusable && run.History.Value(index) < run.History.Value(best) {
				best = index
			}
		}
		if best == center {
			step /= 2
		}
	}
	return nil
}

func ExampleWithOwnMethod() {
	f := func(x []float64) (float64, error) { return math.Abs(x[0]-0.3) + math.Abs(x[1]+2), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{0, 0}, buplab.WithOwnMethod(compassSearch{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %s at %.4f\n", result.Method, result.Status, result.X)
	// Output: own: converged at [0.3000 -2.0000]
}
