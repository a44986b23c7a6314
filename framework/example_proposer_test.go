package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/repair"
)

// scatter repairs as the default method does, and gives idle workers random
// points around the trial point.
type scatter struct{ framework.RepairStrategy }

func (scatter) Propose(request *framework.RepairRequest, trial []float64, count int) [][]float64 {
	points := make([][]float64, count)
	for k := range points {
		points[k] = slices.Clone(trial)
		for i := range trial {
			points[k][i] += request.Radius * (request.Rand.Float64() - 0.5)
		}
		request.Box.Project(points[k])
	}
	return points
}

func ExampleRepairProposer() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{3, 2},
		buplab.WithRepairStrategy(scatter{repair.NewVariance()}), buplab.WithWorkers(4))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.X)
	// Output: converged at [1.000 -1.000]
}
