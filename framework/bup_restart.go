package framework

import (
	"math"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

// A descent this near an earlier minimum, in first radii, is finding it again.
const retraceDistance = 0.02

// restartWhileFruitful descends again from other starts, until too many in a
// row have found nothing lower.
func (d *descent) restartWhileFruitful() error {
	run := d.run // and not its History, which a change of units replaces
	d.minima, d.best, d.lowest = append(d.minima, d.center), d.center, d.centerValue()
	margin := 1e-10*math.Abs(run.History.Value(run.Start)-d.lowest) + run.Noise
	for attempt, fruitless := 0, 0; fruitless < d.RestartPatience; attempt++ {
		fruitless++
		oldest := run.History.Len()
		x, radius := d.restartPoint(attempt)
		start, err := run.Evaluate(KindDesign, x)
		if err != nil {
			return err
		}
		if start < oldest {
			continue
		}
		d.reset(start, oldest, radius)
		if err := d.design(); err != nil {
			return err
		}
		if err := d.descend(); err != nil {
			return err
		}
		d.minima = append(d.minima, d.center)
		if d.centerValue() < d.lowest-margin {
			fruitless = 0
		}
		if d.centerValue() < d.lowest {
			d.best, d.lowest = d.center, d.centerValue()
			d.noteEstimate()
		}
	}
	return nil
}

// restartPoint draws a start around the best point and around the user's start
// in turn, with a spread and a radius that cycle through a few sizes.
func (d *descent) restartPoint(attempt int) (x []float64, radius float64) {
	run := d.run
	sizes := [...]float64{1, 0.3, 2, 0.5, 4}
	around, size := run.Start, sizes[attempt/2%len(sizes)]
	if attempt%2 == 0 {
		around = d.best
	}
	x = slices.Clone(run.History.Point(around))
	for i := range x {
		x[i] += size * run.Radius * run.Rand.NormFloat64()
	}
	run.Box.Project(x)
	return x, size * run.Radius
}

// retracing reports whether a restart is about to end where an earlier descent did.
func (d *descent) retracing() bool {
	history := d.run.History
	return slices.ContainsFunc(d.minima, func(minimum int) bool {
		return d.centerValue() >= history.Value(minimum) &&
			vec.Distance(history.Point(d.center), history.Point(minimum)) < retraceDistance*d.run.Radius
	})
}
