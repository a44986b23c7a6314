package bup

import (
	"math"
	"testing"
)

func TestScatterIgnoresAParabola(t *testing.T) {
	// 1, −4, 6, −4, 1 is orthogonal to every cubic on five even steps.
	steps, values := []float64{0, 1, 2, 3, 4}, []float64{1, -4, 6, -4, 1}
	for i, step := range steps {
		values[i] += 5 + step*(3-7*step)
	}
	if got, want := scatter(steps, values), math.Sqrt(70.0/2); math.Abs(got-want) > 1e-11 {
		t.Errorf("σ = %v, want %v", got, want)
	}
}
