package scenarios_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/buplab/buplab"
)

func TestGonumsConvergerDoesNotEndARunOfSmallValues(t *testing.T) {
	x0 := make([]float64, 20) // from (−1.2, 1, …) the way down may lead to a local minimum
	// An hour for each evaluation also draws on the iterations that are kept for the clock.
	synctest.Test(t, func(t *testing.T) {
		small := func(x []float64) float64 { return 1e-12 * functions.ExtendedRosenbrock{}.Func(x) }
		problem := optimize.Problem{Func: func(x []float64) float64 { time.Sleep(time.Hour); return small(x) }}
		result, err := optimize.Minimize(problem, x0, nil, buplab.GonumMethod())
		if err != nil || result.Status != optimize.MethodConverge || result.F > 1e-20 || result.F != small(result.X) {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestGonumsRuntimeHoldsWithoutProgress(t *testing.T) {
	// The start is the minimum, so no point is ever a new best one.
	synctest.Test(t, func(t *testing.T) {
		problem := optimize.Problem{Func: func(x []float64) float64 {
			time.Sleep(time.Second)
			return functions.ExtendedRosenbrock{}.Func(x)
		}}
		settings := &optimize.Settings{Runtime: 20 * time.Second}
		result, err := optimize.Minimize(problem, slices.Repeat([]float64{1}, 30), settings, buplab.GonumMethod())
		if err != nil || result.Status != optimize.RuntimeLimit || result.Runtime > 26*time.Second || result.F != 0 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestGonumsInitValuesSaveTheFirstEvaluation(t *testing.T) {
	x0 := []float64{-1.2, 1}
	problem := optimize.Problem{Func: func(x []float64) float64 {
		if slices.Equal(x, x0) {
			t.Error("the start was evaluated")
		}
		return rosenbrock(x)
	}}
	settings := &optimize.Settings{InitValues: &optimize.Location{F: rosenbrock(x0)}}
	if result, err := optimize.Minimize(problem, x0, settings, buplab.GonumMethod()); err != nil || result.F > 1e-8 {
		t.Errorf("got %+v, %v", result, err)
	}
}
