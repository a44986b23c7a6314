package buplab_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab"
)

func ExampleMinimize() {
	f := func(x []float64) (float64, error) {
		return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]), nil
	}
	result, err := buplab.Minimize(context.Background(), f, []float64{-1.2, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f\n", result.Status, result.X)
	// Output: converged at [1.0000 1.0000]
}

// An error marks a point as failed, and the method steps back from it.
func ExampleMinimize_failures() {
	f := func(x []float64) (float64, error) {
		if x[0] <= 0 {
			return 0, errors.New("the mesh folds over")
		}
		return x[0] - math.Log(x[0]), nil
	}
	result, err := buplab.Minimize(context.Background(), f, []float64{-0.05})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f, some failed: %t\n", result.X, result.Failed > 0)
	// Output: [1.0000], some failed: true
}

func ExampleWithBounds() {
	f := func(x []float64) (float64, error) { return x[0] + (x[1]-1)*(x[1]-1), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{0.3, 0},
		buplab.WithBounds([]float64{0.1, math.Inf(-1)}, []float64{0.7, math.Inf(1)}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", result.X)
	// Output: [0.1000 1.0000]
}

// A decay a·exp(−k·t) is fitted to five readings.
func ExampleLeastSquares() {
	readings := []float64{5.1, 3.0, 1.9, 1.1, 0.7}
	residuals := func(x []float64) ([]float64, error) {
		misses := make([]float64, len(readings))
		for t, reading := range readings {
			misses[t] = x[0]*math.Exp(-x[1]*float64(t)) - reading
		}
		return misses, nil
	}
	result, err := buplab.LeastSquares(context.Background(), residuals, []float64{1, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f ± %.3f\n", result.X, result.StandardErrors)
	// Output: [5.079 0.505] ± [0.049 0.010]
}

// The can of least surface that holds a litre, if a shelf keeps its height to 10 cm.
func ExampleMinimizeOutputs() {
	can := func(x []float64) ([]float64, error) {
		radius, height := x[0], x[1]
		return []float64{2 * math.Pi * radius * (radius + height), math.Pi*radius*radius*height - 1000}, nil
	}
	result, err := buplab.MinimizeOutputs(context.Background(), can, []float64{3, 5},
		buplab.WithOutputs(buplab.RoleValue, buplab.RoleAtLeastZero), buplab.WithBounds([]float64{1, 1}, []float64{20, 10}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.X)
	// Output: converged at [5.642 10.000]
}

func ExampleWithObserver() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0] - 3), nil }
	result, err := buplab.Minimize(context.Background(), f, []float64{0},
		buplab.WithObserver(func(e buplab.Event) (stop bool) { return e.Evaluation == 5 }))
	fmt.Println(result.Status, result.Evaluations, err)
	// Output: stopped 5 <nil>
}

// A second call with the same journal carries on where the first ended.
func ExampleWithJournal() {
	directory, err := os.MkdirTemp("", "buplab")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(directory) //nolint:errcheck // temporary

	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-3) + math.Cosh(x[1]), nil }
	for _, budget := range []int{10, 15} {
		result, err := buplab.Minimize(context.Background(), f, []float64{0, 1},
			buplab.WithBudget(budget), buplab.WithJournal(filepath.Join(directory, "run.jsonl"), "two coshes"))
		fmt.Println(result.Evaluations, "evaluations,", result.Replayed, "from the journal, error", err)
	}
	// Output:
	// 10 evaluations, 0 from the journal, error <nil>
	// 15 evaluations, 10 from the journal, error <nil>
}

func ExampleWithOption() {
	err := buplab.Check([]float64{0, 0},
		buplab.WithMethod("bup-tr"), buplab.WithPrior("gp"), buplab.WithOption("prior.kernel", "matern"))
	fmt.Println(err)
	// Output: <nil>
}

func ExampleAskTell() {
	run, err := buplab.NewAskTell([]float64{0, 0})
	if err != nil {
		log.Fatal(err)
	}
	for x, ok := run.Ask(); ok; x, ok = run.Ask() {
		value := (x[0]-1)*(x[0]-1) + 4*(x[1]+2)*(x[1]+2)
		if err := run.Tell(x, value, nil); err != nil {
			log.Fatal(err)
		}
	}
	result, err := run.Finish()
	fmt.Printf("%.4f %v\n", result.X, err)
	// Output: [1.0000 -2.0000] <nil>
}

func ExampleGonumMethod() {
	problem := optimize.Problem{Func: func(x []float64) float64 {
		return (x[0]-1)*(x[0]-1) + 4*(x[1]+2)*(x[1]+2)
	}}
	result, err := optimize.Minimize(problem, []float64{0, 0}, nil, buplab.GonumMethod())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", result.Status, result.X)
	// Output: MethodConverge at [1.0000 -2.0000]
}
