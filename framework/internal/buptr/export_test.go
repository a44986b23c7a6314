package buptr

import "github.com/buplab/buplab/framework/core"

// watchedBUPTR shows tests the working set behind each step.
type watchedBUPTR struct {
	*Method
	watch func(run *core.Run, set []int, problem *core.Subproblem, step []float64)
	loop  *loop
}

// Watched returns the method with watch called on each step that it computes.
func (b *Method) Watched(watch func(run *core.Run, set []int, problem *core.Subproblem, step []float64)) core.Method {
	return &watchedBUPTR{Method: b, watch: watch}
}

func (w *watchedBUPTR) Minimize(run *core.Run) error {
	w.loop = w.newLoop(run)
	w.loop.stepper.Solver = w
	return w.loop.minimize()
}

func (w *watchedBUPTR) Solve(step []float64, problem *core.Subproblem) error {
	err := w.Subproblem.Solve(step, problem)
	w.watch(w.loop.run, w.loop.set, problem, step)
	return err
}
