package framework_test

import (
	"fmt"
	"log"
	"math"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// Three points on the first axis settle the model along it, and leave it in
// doubt along the second.
func ExampleGeometry() {
	set, err := kernels.New("")
	if err != nil {
		log.Fatal(err)
	}
	history := framework.NewHistory(2)
	for _, x := range [][]float64{{0, 0}, {1, 0}, {-1, 0}} {
		history.Append(x, 0)
	}
	completion := framework.NewCompletion(set)
	completion.SetPrecision(framework.Precision{Diagonal: []float64{1, 1, 1, 1, 1, 1}}, history.Point(0), 1)
	if !completion.Factor(history, []int{0, 1, 2}, nil) {
		log.Fatal("the set determines no model")
	}

	var geometry framework.Geometry = completion
	slopes := kernels.NewMatrix(2, 2)
	geometry.SlopeCovariance(slopes)
	fmt.Printf("value: %.2f on the axis, %.2f off it\n", geometry.Variance([]float64{0.5, 0}), geometry.Variance([]float64{0, 0.5}))
	fmt.Printf("slope: %.2f along it, %.2f across it\n", math.Abs(slopes.At(0, 0)), slopes.At(1, 1))
	// Output:
	// value: 0.00 on the axis, 0.89 off it
	// slope: 0.00 along it, 3.33 across it
}
