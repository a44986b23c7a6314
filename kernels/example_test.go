package kernels_test

import (
	"fmt"
	"log"

	"github.com/buplab/buplab/kernels"
)

// Find the c of least weighted norm cᵀWc for which A·c = b, which is
// c = W⁻¹Aᵀ(A·W⁻¹·Aᵀ)⁻¹b.
func Example() {
	set, err := kernels.New("")
	if err != nil {
		log.Fatal(err)
	}
	a := kernels.Matrix{Rows: 2, Cols: 3, Stride: 3, Data: []float64{1, 1, 0, 0, 1, 1}}
	inverseW, b := []float64{1, 2, 1}, []float64{5, 5}

	m := kernels.NewMatrix(2, 2)
	set.Schur(m, a, inverseW)
	if !set.Cholesky(m) {
		log.Fatal("the rows of A are dependent")
	}
	set.SolveT(m, b)
	set.Solve(m, b)
	c := make([]float64, 3)
	set.MulVecT(c, a, b)
	for j := range c {
		c[j] *= inverseW[j]
	}
	fmt.Printf("%.3f\n", c)
	// Output: [1.000 4.000 1.000]
}

func ExampleSet_Downdate() {
	set, err := kernels.New("")
	if err != nil {
		log.Fatal(err)
	}
	u := kernels.Matrix{Rows: 1, Cols: 1, Stride: 1, Data: []float64{5}}
	fmt.Printf("%t %.3f\n", set.Downdate(u, []float64{3}), u.Data)
	fmt.Printf("%t %.3f\n", set.Downdate(u, []float64{6}), u.Data)
	// Output:
	// true [4.000]
	// false [4.000]
}
