package bup

import (
	"slices"
	"testing"

	"github.com/buplab/buplab/framework/internal/oracle"
)

// radiusAfter returns what becomes of a radius of 1 after a step to its edge.
func radiusAfter(ratio, resolution, largest float64) float64 {
	r := radii{radius: 1, resolution: resolution, largest: largest}
	r.afterStep(1, ratio)
	return r.radius
}

func TestRadiusShrinksAfterAStepThatGainsTooLittle(t *testing.T) {
	for _, ratio := range []float64{-1, poorRatio / 2, poorRatio} {
		if got := radiusAfter(ratio, 1e-3, 1e3); got >= 1 {
			t.Errorf("at a ratio of %v the radius is %v", ratio, got)
		}
	}
	if got := radiusAfter(-1, 0.99, 1e3); got != 0.99 {
		t.Errorf("the radius is %v, not the resolution", got)
	}
}

func TestRadiusStaysAfterAFairStep(t *testing.T) {
	for _, ratio := range []float64{1.01 * poorRatio, goodRatio} {
		if got := radiusAfter(ratio, 1e-3, 1e3); got != 1 {
			t.Errorf("at a ratio of %v the radius is %v", ratio, got)
		}
	}
}

func TestRadiusGrowsAfterAGoodStep(t *testing.T) {
	if got := radiusAfter(1.01*goodRatio, 1e-3, 1e3); got <= 1 {
		t.Errorf("the radius is %v", got)
	}
	if got := radiusAfter(1, 1e-3, 1.01); got != 1.01 {
		t.Errorf("the radius is %v, not the largest", got)
	}
}

func TestWindowDropsThePointsMostRadiiAway(t *testing.T) {
	run := oracle.NewRun(t, func(x []float64) float64 { return x[0] }, []float64{0}, []float64{3}, []float64{9}, []float64{4}, []float64{2})
	w := window{run: run, plainSize: 2}
	if got := slices.Sorted(slices.Values(w.around(1, 1, false))); !slices.Equal(got, []int{1, 3, 4}) {
		t.Errorf("the window around point 1 is %v", got)
	}
}
