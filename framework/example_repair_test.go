package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// alongAxes probes the variable whose slope is least certain.
type alongAxes struct{}

func (alongAxes) Repair(request *framework.RepairRequest) ([]int, error) {
	x := slices.Clone(request.History.Point(request.Set[0]))
	covariance, worst := kernels.NewMatrix(len(x), len(x)), 0
	request.Geometry.SlopeCovariance(covariance)
	for i := range x {
		if covariance.At(i, i) > covariance.At(worst, worst) {
			worst = i
		}
	}
	if covariance.At(worst, worst) < 1 {
		return request.Set, nil // good enough
	}
	x[worst] += math.Copysign(request.Radius/2, request.Rand.NormFloat64())
	request.Box.Project(x)
	index, err := request.Evaluate(x)
	if err != nil || index == framework.Unusable || slices.Contains(request.Set, index) {
		return request.Set, err
	}
	return append(slices.Clone(request.Set), index), nil
}

func ExampleRepairStrategy() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{3, 2}, buplab.WithRepairStrategy(alongAxes{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.X)
	// Output: converged at [1.000 -1.000]
}
