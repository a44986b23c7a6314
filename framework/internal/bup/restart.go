package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// A descent this near an earlier minimum, in first radii, is finding it again.
const retraceDistance = 0.02

// minima is where the earlier descents ended.
type minima struct {
	ends    []int // indices in the history
	best    int   // the best of them
	outcome core.Outcome
}

// add notes where a descent has ended.
func (m *minima) add(local *localModel) {
	if outcome := local.standing(); len(m.ends) == 0 || outcome.Better(m.outcome) {
		m.best, m.outcome = local.center, outcome
		m.publishEstimate(local)
	}
	m.ends = append(m.ends, local.center)
}

// retraced reports whether a restart is about to end where an earlier descent did.
func (m *minima) retraced(local *localModel) bool {
	history := local.run.History
	return slices.ContainsFunc(m.ends, func(end int) bool {
		return !local.centerOutcome().Better(local.outcome(end)) &&
			vec.Distance(history.Point(local.center), history.Point(end)) < retraceDistance*local.run.Radius
	})
}

// publishEstimate gives a noisy run its answer: the best minimum so far, unless
// the centre is clearly better.
func (m *minima) publishEstimate(local *localModel) {
	run := local.run
	if run.Noise == 0 {
		return
	}
	point, outcome := local.center, local.standing()
	if len(m.ends) > 0 && m.outcome.Lowered(3*run.Noise).Better(outcome) {
		point, outcome = m.best, m.outcome
	}
	if run.Estimate == nil {
		run.Estimate = core.NewModel(run.Dim)
	}
	copy(run.Estimate.Center, run.History.Point(point))
	run.Estimate.Value = outcome.Value
}

// restartWhileFruitful descends again from other starts, until patience of them
// in a row have found nothing lower.
func restartWhileFruitful(d *descent, patience int) error {
	run := d.run // and not its History, which a change of units replaces
	d.minima.add(d.local)
	margin := 1e-10*math.Abs(run.History.Value(run.Start)-d.minima.outcome.Value) + run.Noise
	for attempt, fruitless := 0, 0; fruitless < patience; attempt++ {
		fruitless++
		oldest := run.History.Len()
		x, radius := restartPoint(run, d.units, d.minima.best, attempt)
		start, err := run.Evaluate(core.KindDesign, x)
		if err != nil {
			return err
		}
		if start < oldest {
			continue
		}
		if err := d.from(start, radius); err != nil {
			return err
		}
		if d.local.standing().Better(d.minima.outcome.Lowered(margin)) {
			fruitless = 0
			if err := d.conclude(); err != nil {
				return err
			}
		}
		d.minima.add(d.local)
	}
	return nil
}

// restartPoint draws a start around the best point and around the user's start
// in turn, with a spread and a radius that cycle through a few sizes.
func restartPoint(run *core.Run, units *units, best, attempt int) (x []float64, radius float64) {
	sizes := [...]float64{1, 0.3, 2, 0.5, 4}
	around, size := run.Start, sizes[attempt/2%len(sizes)]
	if attempt%2 == 0 {
		around = best
	}
	x = slices.Clone(run.History.Point(around))
	for i := range x {
		x[i] += size * units.firstStep(i) * run.Rand.NormFloat64()
	}
	run.Project(x)
	return x, size * run.Radius
}
