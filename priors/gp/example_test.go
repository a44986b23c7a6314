package gp_test

import (
	"context"
	"fmt"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/priors/gp"
)

func Example() {
	prior := gp.New()
	prior.Kernel = "matern"

	f := func(x []float64) (float64, error) {
		return (x[0]-1)*(x[0]-1) + 10*(x[1]-2*x[0]*x[0])*(x[1]-2*x[0]*x[0]), nil
	}
	result, err := buplab.Minimize(context.Background(), f, []float64{0, 0},
		buplab.WithMethod("bup-tr"), buplab.WithPriorSource(prior))
	fmt.Printf("%.4f %s %v\n", result.X, result.Status, err)
	// Output: [1.0000 2.0000] converged <nil>
}
