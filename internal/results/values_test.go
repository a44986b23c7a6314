package results

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestCurveFollowsTheBestErrorWithinOneStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, level := NewValues(1, 0), 1.0
		var best []float64
		for _, factor := range rapid.SliceOfN(rapid.Float64Range(0.5, 1.1), 1, 50).Draw(t, "factors") {
			level *= factor
			v.Add(len(best)+1, level, 0)
			v.Add(len(best)+2, math.NaN(), 0)
			best = append(best, v.Best(), v.Best())
		}
		var run Run
		run.Score(v, 0)
		for i, want := range best {
			if ratio := run.Curve.At(i+1) / want; ratio < 0.999 || ratio > 1.26 || i == len(best)-1 && ratio > 1.001 {
				t.Fatalf("after %d evaluations the curve is at %v, and the best at %v", i+1, run.Curve.At(i+1), want)
			}
		}
	})
}

func TestCurveStaysShort(t *testing.T) {
	v := NewValues(1, 0)
	for i := range 20_000 {
		v.Add(i+1, math.Pow(0.99, float64(i)), 0)
	}
	var run Run
	if run.Score(v, 0); len(run.Curve) > 165 {
		t.Errorf("%d steps", len(run.Curve))
	}
}

func TestOnlyFeasiblePointsScore(t *testing.T) {
	// The start is infeasible and its value is the minimum, so errors are relative to |f*| = 10.
	v := NewValues(10, 1)
	for i, point := range [][2]float64{{10, 1}, {10.5, 0}, {9, 2e-6}, {10.005, 1e-8}, {10.00005, 1e-6}} {
		v.Add(i+1, point[0], point[1])
	}
	v.SetAnswer(9, 2e-6)
	var run Run
	if run.Score(v, 10); run.Hits != [4]int{2, 4, 5, 0} || !math.IsNaN(run.RelError) || *v.Lowest != 10.005 {
		t.Errorf("hits %v, error %v, lowest %v", run.Hits, run.RelError, *v.Lowest)
	}
}
