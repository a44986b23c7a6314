package framework

import (
	"fmt"
	"slices"

	"github.com/buplab/buplab/internal/vec"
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
	b.indices = vec.Resized(b.indices, len(b.points))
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
