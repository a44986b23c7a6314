package main

import (
	"slices"
	"testing"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

func TestPatternFollowsTheUsersVariables(t *testing.T) {
	// Variable 3 is fixed, so 2 and 4 are neighbours only to the solver.
	request := &framework.PriorRequest{
		Center: make([]float64, 3), Radius: 1, Accepted: framework.NewModel(3),
		Space: framework.Space{Start: make([]float64, 4), Free: []int{0, 1, 3}, Scale: []float64{1, 1, 1}},
	}
	copy(request.Accepted.Hessian.Data, slices.Repeat([]float64{7}, 9))
	prior, err := (&sparse{Bandwidth: 1, Pairs: "4-1", Firmness: 9}).Prior(request)
	if err != nil {
		t.Fatal(err)
	}
	mean, precision := prior.Mean[7:], prior.Precision.Diagonal[7:] // of 1-2, 1-4 and 2-4
	if !slices.Equal(mean, []float64{7, 7, 0}) || !slices.Equal(precision, []float64{1, 1, 9}) {
		t.Errorf("the cross terms have the mean %v and the precision %v", mean, precision)
	}
}

func TestBadPairsAreRefused(t *testing.T) {
	for _, text := range []string{"1", "0-2", "1-5", "a-b", "1-2-3"} {
		if _, err := parsePairs(text, 4); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestTruePatternSavesEvaluations(t *testing.T) {
	chain := func(x []float64) (f float64, _ error) {
		for i := range len(x) - 1 {
			link := x[i+1] - x[i] - 0.1
			f += 10*link*link + 0.1*link*link*link*link
		}
		return f + x[0]*x[0], nil
	}
	cost := func(bandwidth int) int {
		source := newSparse()
		source.Bandwidth = bandwidth
		result, err := buplab.Minimize(t.Context(), chain, slices.Repeat([]float64{1, -1}, 8),
			buplab.WithPriorSource(source), buplab.WithTarget(1e-6))
		if err != nil || result.Status != buplab.StatusTarget {
			t.Fatalf("bandwidth %d ended as %s with the error %v", bandwidth, result.Status, err)
		}
		return result.Evaluations
	}
	if known, unknown := cost(1), cost(16); known >= unknown {
		t.Errorf("%d evaluations with the pattern, %d without", known, unknown)
	}
}
