package main

import (
	"slices"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

func TestCarriesTheAcceptedModelForward(t *testing.T) {
	accepted := framework.NewModel(1) // x²
	accepted.Hessian.Set(0, 0, 2)
	prior, err := (&source{Memory: 1}).Prior(&framework.PriorRequest{
		Center: []float64{3}, Radius: 0.5, Value: 9, Accepted: accepted, History: framework.NewHistory(1),
	})
	if want := []float64{9, 0.5 * 6, 0.25 * 2}; err != nil || !slices.Equal(prior.Mean, want) {
		t.Errorf("got the mean %v and the error %v, want %v", prior.Mean, err, want)
	}
}

// The type that main serves also runs in process, where a debugger can see it.
func TestSolvesRosenbrock(t *testing.T) {
	rosenbrock := func(x []float64) (float64, error) {
		valley := x[1] - x[0]*x[0]
		return 100*valley*valley + (1-x[0])*(1-x[0]), nil
	}
	result, err := buplab.Minimize(t.Context(), rosenbrock, []float64{-1.2, 1}, buplab.WithPriorSource(&source{Memory: 1}))
	if err != nil || result.F > 1e-8 {
		t.Errorf("got f = %g and the error %v, want f near 0", result.F, err)
	}
}
