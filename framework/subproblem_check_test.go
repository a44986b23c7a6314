package framework

import (
	"testing"

	"github.com/buplab/buplab/kernels"
)

// fixedStep moves this many radii along the first variable.
type fixedStep float64

func (f fixedStep) Solve(step []float64, problem *Subproblem) error {
	step[0] = float64(f) * problem.Radius
	return nil
}

func TestAStepIsMeasuredAtAnyRadius(t *testing.T) {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	for _, radius := range []float64{1e-300, 2e-162, 1, 1e200} {
		step, err := (&stepper{solver: fixedStep(1)}).propose(NewModel(2), radius, Box{}, set)
		if err != nil || step.length != radius {
			t.Errorf("a step of one radius %g has length %g, error %v", radius, step.length, err)
		}
		if _, err := (&stepper{solver: fixedStep(2)}).propose(NewModel(2), radius, Box{}, set); err == nil {
			t.Errorf("a step of two radii %g was let through", radius)
		}
	}
}
