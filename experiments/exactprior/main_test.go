package main

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
)

func TestMeanIsRosenbrocksTaylorExpansion(t *testing.T) {
	// The user's point is (2, 1), and the first coordinate's unit is 2.
	request := &framework.PriorRequest{
		Center: []float64{1, 1}, Radius: 0.5, Value: 901,
		Space: framework.Space{Start: make([]float64, 2), Free: []int{0, 1}, Scale: []float64{2, 1}},
	}
	for gradient, want := range map[bool][]float64{true: {901, 2402, -300, 4402, 50, -400}, false: {901, 0, 0, 4402, 50, -400}} {
		source := &exact{Gradient: gradient}
		if err := source.SetProblem("paper", "rosenbrock"); err != nil {
			t.Fatal(err)
		}
		if prior, err := source.Prior(request); err != nil || !floats.EqualApprox(prior.Mean, want, 1e-5) {
			t.Errorf("got the mean %v and the error %v, want %v", prior.Mean, err, want)
		}
	}
}

func TestUnknownProblemIsRefused(t *testing.T) {
	if new(exact).SetProblem("", "") == nil {
		t.Error("it would run without knowing the problem")
	}
}
