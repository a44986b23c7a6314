package driver

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/framework"
)

// findStart gives the method a point with a value to begin from, and reports
// whether there is work left for it.
func (d *driver) findStart() bool {
	run := d.run
	x0 := fromUser(run.Space, run.Space.Start)
	d.checkTarget(framework.KindDesign)
	index, found := d.known.find(x0)
	if !found {
		index, _ = run.Evaluate(framework.KindDesign, x0)
	}
	d.searchNear(x0)
	if d.lowest == framework.Unusable {
		if d.err == nil && d.status != StatusStopped && (d.status == "" || d.failed > 0) {
			d.end(StatusFailed, d.noStartError())
		}
		return false
	}
	if index == framework.Unusable {
		index = d.lowest
	}
	run.Start, d.startValue = d.lowest, d.best.Value
	run.FirstModel = d.settings.firstModel(run.Space, run.History.Value(index))
	if d.keepsResiduals {
		run.Residuals = d.outputs.residuals
	}
	run.KnownGradient = d.settings.Gradient != nil
	if run.Dim == 0 {
		d.end(StatusConverged, nil)
	}
	return d.status == ""
}

func (d *driver) noStartError() error {
	if d.firstFailure == nil {
		return errors.New("the warm start says that x0 and the points near it fail; choose another x0")
	}
	if d.replayed == d.evaluations {
		return fmt.Errorf("every evaluation in journal %s failed; delete it to try them again. The first failure: %w",
			d.settings.Journal, d.firstFailure)
	}
	return fmt.Errorf("no point gave a usable value (%d tried, at and near x0); the first failure: %w",
		d.failed, d.firstFailure)
}

// searchNear tries pairs of opposite points around a start that failed, until
// one has a value. Without a radius from the user, the first pairs change each
// variable in proportion to its start.
func (d *driver) searchNear(x0 []float64) {
	direction, x := make([]float64, len(x0)), make([]float64, len(x0))
	for round, radii := range []float64{0.1, 1, 0.001, 3, 0.3, 1, 10} {
		for _, sign := range []float64{1, -1} {
			if d.lowest != framework.Unusable || d.status != "" || len(x0) == 0 {
				return
			}
			if sign > 0 {
				for i := range direction {
					direction[i] = d.run.Rand.NormFloat64()
				}
			}
			length := math.Sqrt(d.run.Kernels.Dot(direction, direction))
			for i, start := range x0 {
				size := d.run.Radius
				if d.run.DefaultRadius && round < 4 {
					size = cmp.Or(math.Abs(start), 1)
				}
				x[i] = start + sign*radii*size/length*direction[i]
			}
			d.reflectIntoBox(x)
			_, _ = d.run.Evaluate(framework.KindDesign, x) // the driver has the outcome
		}
	}
}

// reflectIntoBox keeps x off the bounds, which is where many objectives fail.
func (d *driver) reflectIntoBox(x []float64) {
	box := d.run.Box
	for i := range box.Lower {
		nearest := min(max(x[i], box.Lower[i]), box.Upper[i])
		x[i] = nearest + (nearest - x[i])
	}
	d.run.Project(x)
}
