package framework

import (
	"fmt"
	"math"
	"slices"
)

// batch collects points to be evaluated at once.
type batch struct {
	kinds   []Kind
	points  [][]float64
	indices []int
}

func (b *batch) clear() { b.kinds, b.points = b.kinds[:0], b.points[:0] }

// addCopy adds a copy of x, and returns it to be changed.
func (b *batch) addCopy(kind Kind, x []float64) []float64 {
	last := len(b.points)
	b.kinds, b.points = append(b.kinds, kind), slices.Grow(b.points, 1)[:last+1]
	b.points[last] = append(b.points[last][:0], x...)
	return b.points[last]
}

func (b *batch) evaluate(run *Run) error {
	b.indices = resized(b.indices, len(b.points))
	return run.EvaluateAll(b.kinds, b.points, b.indices)
}

// evaluateStep evaluates the trial point, and gives the other workers the
// repair points that the strategy expects to help most.
func (d *descent) evaluateStep(step trialStep) (int, error) {
	proposer, proposes := d.Repair.(RepairProposer)
	if d.run.Workers <= 1 || !proposes {
		return d.run.Evaluate(KindTrial, step.point)
	}
	d.batch.clear()
	d.batch.addCopy(KindTrial, step.point)
	spare := min(d.run.Workers-1, 2*d.run.Dim)
	points := proposer.Propose(d.repairRequest(), step.point, spare)
	for _, x := range points[:min(spare, len(points))] {
		if err := checkPoint(d.run, x); err != nil {
			return Unusable, fmt.Errorf("repair strategy: %w", err)
		}
		d.batch.addCopy(KindRepair, x)
	}
	err := d.batch.evaluate(d.run)
	return d.batch.indices[0], err
}

// hitWall reports whether a trial failed, or met what looks like a penalty: a
// wild value although the trust region is already small.
func (d *descent) hitWall(index int) bool {
	return index == Unusable || d.radius <= d.resolution && d.wild(index)
}

// sidestep follows a step that failed. It first tries half as far, which is
// enough if failures come at random. If that fails too there is likely a wall,
// and it tries a step along the wall.
func (d *descent) sidestep(failed trialStep) (step trialStep, index int, err error) {
	run := d.run
	for _, model := range []func() *Model{func() *Model { return d.model }, d.walledModel} {
		step, err = d.stepper.propose(model(), failed.length/2, run.Box, run.Kernels)
		if err != nil || !(step.decrease > 0) {
			break
		}
		if index, err = run.Evaluate(KindTrial, step.point); err != nil || !d.hitWall(index) {
			return step, index, err
		}
	}
	return failed, Unusable, err
}

// walledModel returns the model made stiff towards the nearby failed and wild points.
func (d *descent) walledModel() *Model {
	run, n := d.run, d.run.Dim
	normal, direction := make([]float64, n), make([]float64, n)
	lean := func(x []float64) {
		if away := distance(x, d.model.Center); away > 0 && away < 10*d.radius {
			displacement(direction, x, d.model.Center, away)
			run.Kernels.Axpy(1, direction, normal)
		}
	}
	for i := max(0, run.Failures.Len()-4*n); i < run.Failures.Len(); i++ {
		lean(run.Failures.Point(i))
	}
	for _, index := range d.outliers[max(0, len(d.outliers)-4*n):] {
		lean(run.History.Point(index))
	}
	walled := NewModel(n)
	walled.CopyFrom(d.model)
	slope := math.Sqrt(run.Kernels.Dot(d.model.Gradient, d.model.Gradient))
	if !slices.ContainsFunc(normal, func(v float64) bool { return v != 0 }) {
		return walled
	}
	stiffness := 100 * slope / d.radius / run.Kernels.Dot(normal, normal)
	for i, entry := range normal {
		run.Kernels.Axpy(stiffness*entry, normal, walled.Hessian.Row(i))
	}
	walled.Hessian.MirrorUpper()
	return walled
}
