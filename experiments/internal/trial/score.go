package trial

import (
	"math"
	"slices"
	"strconv"

	"github.com/buplab/buplab/internal/results"
)

const (
	stepsPerDecade = 10
	// Below finestStep an error is mostly rounding, and the curve keeps only its end.
	finestStep = 1e-16
)

// A score follows the noise-free values of one run.
type score struct {
	minimum, scale float64

	evaluations int
	hits        [4]int
	curve       results.Curve

	bestX     []float64
	bestF     float64
	bestAt    int
	threshold float64 // the error below which the curve takes its next step
}

func newScore(startValue, minimum float64) *score {
	return &score{
		minimum: minimum, scale: math.Abs(startValue-minimum) + 1e-16,
		bestF: math.Inf(1), threshold: math.Inf(1),
	}
}

func (s *score) relative(f float64) float64 { return (f - s.minimum) / s.scale }

// add counts an evaluation. Its value is NaN if it failed.
func (s *score) add(x []float64, f float64) {
	s.evaluations++
	e := s.relative(f)
	if !(f < s.bestF) || math.IsInf(e, 0) {
		return
	}
	s.bestX, s.bestF, s.bestAt = append(s.bestX[:0], x...), f, s.evaluations
	for i, tolerance := range results.Tolerances() {
		if s.hits[i] == 0 && e < tolerance {
			s.hits[i] = s.evaluations
		}
	}
	if e < s.threshold {
		s.curve = append(s.curve, s.bestStep())
		s.threshold = math.Inf(-1)
		if e > finestStep {
			s.threshold = min(e, math.Pow(10, math.Floor(stepsPerDecade*math.Log10(e))/stepsPerDecade))
		}
	}
}

// bestStep rounds to four digits, which halves the size of a results folder.
func (s *score) bestStep() results.Step {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(s.relative(s.bestF), 'e', 3, 64), 64)
	return results.Step{float64(s.bestAt), min(max(rounded, -math.MaxFloat64), math.MaxFloat64)}
}

// finalCurve returns the curve, ending at the best point.
func (s *score) finalCurve() results.Curve {
	if n := len(s.curve); n == 0 || s.curve[n-1][0] == float64(s.bestAt) {
		return s.curve
	}
	return append(slices.Clip(s.curve), s.bestStep())
}
