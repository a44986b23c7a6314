package framework

// BUPTR lets tests set the options as fields.
type BUPTR = bupTR

// watchedBUPTR shows tests the working set behind each step.
type watchedBUPTR struct {
	*bupTR
	watch func(run *Run, set []int, problem *Subproblem, step []float64)
	loop  *trLoop
}

// Watched returns the method with watch called on each step that it computes.
func (b *bupTR) Watched(watch func(run *Run, set []int, problem *Subproblem, step []float64)) Method {
	return &watchedBUPTR{bupTR: b, watch: watch}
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
