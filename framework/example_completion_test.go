package framework_test

import (
	"fmt"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// Five points on the axes fix every coefficient but the cross term, which the
// completion takes from the prior.
func ExampleCompletion() {
	history := framework.NewHistory(2)
	var set []int
	for _, x := range [][]float64{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		set = append(set, history.Append(x, x[0]*x[0]+2*x[1]*x[1]+x[0]*x[1]))
	}
	center, radius := history.Point(0), 1.0
	coefficients := make([]float64, framework.CoefficientCount(2))
	coefficients[framework.HessianIndex(2, 0, 1)] = 0.9

	kernelSet, _ := kernels.New("go")
	completion := framework.NewCompletion(kernelSet)
	completion.SetPrecision(framework.Precision{Diagonal: []float64{1, 1, 1, 1, 1, 1}}, center, radius)
	if completion.Factor(history, set, nil) {
		completion.Complete(coefficients)
	}

	model := framework.NewModel(2)
	model.SetCoefficients(coefficients, center, radius)
	fmt.Printf("%.1f\n%.1f\n", model.Hessian.Row(0), model.Hessian.Row(1))
	// Output:
	// [2.0 0.9]
	// [0.9 4.0]
}
