package guard

import (
	"testing"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/kernels"
)

// fixedStep moves this many radii along the first variable.
type fixedStep float64

func (f fixedStep) Solve(step []float64, problem *core.Subproblem) error {
	step[0] = float64(f) * problem.Radius
	return nil
}

func TestAStepIsMeasuredAtAnyRadius(t *testing.T) {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	for _, radius := range []float64{1e-300, 2e-162, 1, 1e200} {
		step, err := (&Stepper{Solver: fixedStep(1)}).Propose(core.NewModel(2), radius, core.Box{}, set)
		if err != nil || step.Length != radius {
			t.Errorf("a step of one radius %g has length %g, error %v", radius, step.Length, err)
		}
		if _, err := (&Stepper{Solver: fixedStep(2)}).Propose(core.NewModel(2), radius, core.Box{}, set); err == nil {
			t.Errorf("a step of two radii %g was let through", radius)
		}
	}
}
