package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

// neighbors believes in the last accepted model, and that curvature changes
// only between variables that are close in the order.
type neighbors struct {
	Width int `option:"width" range:"[0,inf)" help:"how far apart two variables may be and still interact"`
}

func (p *neighbors) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	q := framework.CoefficientCount(n)
	mean, precision := make([]float64, q), make([]float64, q)
	if request.Accepted != nil {
		request.Accepted.Coefficients(mean, request.Center, request.Radius)
	}
	mean[0] = request.Value
	// The value and the slope keep the precision zero: nothing is known of them.
	for i := range n {
		for j := i; j < n; j++ {
			k := framework.HessianIndex(n, i, j)
			if precision[k] = 1; j-i > p.Width {
				mean[k], precision[k] = 0, 100
			}
		}
	}
	return framework.Prior{Mean: mean, Precision: framework.Precision{Diagonal: precision}}, nil
}

func ExamplePriorSource() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1]), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{3, 2},
		buplab.WithPriorSource(&neighbors{}), buplab.WithOption("prior.width", "1"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.X)
	// Output: converged at [1.000 -1.000]
}
