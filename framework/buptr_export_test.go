package framework

// watchedBUPTR shows tests the working set behind each step.
type watchedBUPTR struct {
	*BUPTR
	watch func(run *Run, set []int, problem *Subproblem, step []float64)
	loop  *trLoop
}

// Watched returns the method with watch called on each step that it computes.
func (b *BUPTR) Watched(watch func(run *Run, set []int, problem *Subproblem, step []float64)) Method {
	return &watchedBUPTR{BUPTR: b, watch: watch}
}

func (w *watchedBUPTR) Minimize(run *Run) error {
	w.loop = w.newLoop(run)
	w.loop.stepper.solver = w
	return w.loop.minimize()
}

func (w *watchedBUPTR) Solve(step []float64, problem *Subproblem) error {
	err := w.Subproblem.Solve(step, problem)
	w.watch(w.loop.run, w.loop.set, problem, step)
	return err
}
