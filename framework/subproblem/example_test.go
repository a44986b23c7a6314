package subproblem_test

import (
	"fmt"
	"log"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/subproblem"
	"github.com/buplab/buplab/kernels"
)

// At a saddle point the gradient is zero, and only the exact solver moves.
func ExampleExact() {
	set, err := kernels.New("")
	if err != nil {
		log.Fatal(err)
	}
	saddle := framework.NewModel(2)
	saddle.Hessian.Set(0, 0, 2)
	saddle.Hessian.Set(1, 1, -2)

	step := make([]float64, 2)
	problem := &framework.Subproblem{Model: saddle, Radius: 3, Kernels: set}
	if err := subproblem.NewExact().Solve(step, problem); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the model falls by %.1f\n", -saddle.At(step))
	// Output: the model falls by 9.0
}
