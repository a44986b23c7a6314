package trial

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/buplab/buplab/experiments/problems"
)

func TestCurveFollowsTheBestErrorWithinOneStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, level := newScore(1, 0), 1.0
		var best []float64
		for _, factor := range rapid.SliceOfN(rapid.Float64Range(0.5, 1.1), 1, 50).Draw(t, "factors") {
			level *= factor
			s.add(nil, level)
			s.add(nil, math.NaN())
			best = append(best, s.bestF, s.bestF)
		}
		curve := s.finalCurve()
		for i, want := range best {
			if ratio := curve.At(i+1) / want; ratio < 0.999 || ratio > 1.26 || i == len(best)-1 && ratio > 1.001 {
				t.Fatalf("after %d evaluations the curve is at %v, and the best at %v", i+1, curve.At(i+1), want)
			}
		}
	})
}

func TestCurveStaysShort(t *testing.T) {
	s := newScore(1, 0)
	for level := 1.0; level > 1e-100; level *= 0.99 {
		s.add(nil, level)
	}
	if steps := len(s.finalCurve()); steps > 165 {
		t.Errorf("%d steps", steps)
	}
}

func TestComputedMinimaAgreeWithRecordedOnes(t *testing.T) {
	var m minima
	for _, name := range problems.Names("paper") {
		if unrecorded, _ := problems.New("paper", name, 6, 0); !math.IsNaN(unrecorded.Minimum) {
			continue
		}
		for _, n := range []int{5, 10, 50} {
			p, _ := problems.New("paper", name, n, 0)
			if e := newScore(p.F(p.Start), p.Minimum).relative(m.of(name, n)); !(math.Abs(e) < 1e-11) {
				t.Errorf("%s at n = %d: relative error %v", name, n, e)
			}
		}
	}
}
