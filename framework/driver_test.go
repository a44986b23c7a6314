package framework_test

import (
	"math"
	"slices"
	"testing"

	"github.com/buplab/buplab/framework"
)

// scripted is a method that can do anything, and does what its function says.
type scripted func(run *framework.Run) error

func (scripted) Abilities() framework.Abilities {
	return framework.Abilities{Bounds: true, Noise: true, AutoNoise: true, Restarts: true, FirstModel: true}
}

func (s scripted) Minimize(run *framework.Run) error { return s(run) }

// compassSearch polls all 2n neighbours at once, and halves its step if none is lower.
func compassSearch(run *framework.Run) error {
	center := run.Start
	kinds, indices := slices.Repeat([]framework.Kind{framework.KindTrial}, 2*run.Dim), make([]int, 2*run.Dim)
	for step := run.Radius; step > run.FinalRadius; {
		var points [][]float64
		for i := range 2 * run.Dim {
			x := slices.Clone(run.History.Point(center))
			x[i/2] += step * float64(1-2*(i%2))
			run.Box.Project(x)
			points = append(points, x)
		}
		if err := run.EvaluateAll(kinds, points, indices); err != nil {
			return err
		}
		before := center
		for _, i := range indices {
			if i != framework.Unusable && run.History.Value(i) < run.History.Value(center) {
				center = i
			}
		}
		if center == before {
			step /= 2
		}
	}
	return nil
}

func offsetBowl(x []float64) (float64, error) {
	sum := 0.0
	for i, v := range x {
		sum += (v - 0.3*float64(i+1)) * (v - 0.3*float64(i+1))
	}
	return sum, nil
}

func TestDriveMapsScalesAndFixedVariables(t *testing.T) {
	settings := framework.Settings{Lower: []float64{-100, 2, 0}, Upper: []float64{100, 2, 0.5}}
	result, err := framework.Drive(t.Context(), scripted(compassSearch), offsetBowl, []float64{7, 2, 0.1}, settings)
	if err != nil || result.Status != framework.StatusConverged {
		t.Fatalf("status %q, error %v", result.Status, err)
	}
	if math.Abs(result.X[0]-0.3) > 1e-6 || result.X[1] != 2 || result.X[2] != 0.5 {
		t.Errorf("x = %v, want (0.3, 2, 0.5)", result.X)
	}
}
