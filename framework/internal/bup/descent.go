package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/composite"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/posterior"
)

// After a good step, a short one is still tried if it promises this share of that gain.
const streakShare = 0.001

// descent is the loop on its way down to one minimum.
type descent struct {
	run      *core.Run
	radii    radii
	local    *localModel
	units    *units
	repairer repairer
	wall     wall
	noise    noiseWatch
	minima   minima

	step   composite.Step // the latest
	streak float64        // what it promised, if it was a good one; else zero
}

func newDescent(m *Method, run *core.Run) *descent {
	d := &descent{run: run, units: newUnits(run, m.Rescale)}
	d.radii.largest = radiusRange * run.Radius
	d.local = newLocalModel(m, run, &d.radii, d.units)
	d.repairer = repairer{local: d.local, caller: guard.Repair{Strategy: m.Repair}}
	d.wall = wall{run: run, local: d.local}
	d.noise = noiseWatch{run: run, local: d.local, radii: &d.radii}
	return d
}

// descend iterates until nothing is left to gain at any resolution.
func (d *descent) descend() error {
	if err := d.iterate(); err != nil {
		return err
	}
	return d.mend()
}

func (d *descent) iterate() error {
	for ; ; d.run.Trace.Iteration++ {
		if err := d.updateModel(); err != nil {
			return err
		}
		if d.local.progress.flat() || d.minima.retraced(d.local) || d.noise.stalled() {
			return nil
		}
		couldShrink := !d.radii.atResolution()
		gained, err := d.takeStep()
		if err != nil {
			return err
		}
		if gained || couldShrink {
			continue
		}
		repaired, err := d.repair()
		if err != nil {
			return err
		}
		if repaired {
			continue
		}
		switch {
		case !d.finished():
			err = d.refine()
		case d.local.withdrawTrust():
			// A minimum that rests on a prior's word is confirmed without it.
		default:
			return d.lastStep()
		}
		if err != nil {
			return err
		}
	}
}

func (d *descent) updateModel() error {
	if err := d.local.update(); err != nil {
		return err
	}
	d.minima.publishEstimate(d.local)
	return nil
}

// takeStep tries the surrogate's minimiser, and updates the radius by the outcome.
func (d *descent) takeStep() (gained bool, err error) {
	if d.step, err = d.wall.propose(d.radii.radius); err != nil {
		return false, err
	}
	worthwhile := d.worthEvaluating(d.step)
	if d.streak = 0; !worthwhile {
		d.radii.afterNoStep()
		return false, nil
	}
	index, err := d.repairer.evaluateBeside(d.step.Point)
	if err == nil {
		d.step, index, err = d.wall.sidestep(d.step, index)
	}
	if err != nil {
		return false, err
	}

	ratio, gained := d.judge(index)
	d.radii.afterStep(d.step.Length, ratio)
	if ratio > goodRatio {
		d.streak = d.step.Decrease
	}
	if gained {
		d.repairer.forgive()
	}
	if gained && d.step.Decisive && ratio > goodRatio && d.run.Noise == 0 {
		d.radii.follow(d.step.Length)
	}
	return gained, nil
}

func (d *descent) worthEvaluating(step composite.Step) bool {
	if !d.radii.tooShort(step.Length) || d.noise.atFloor {
		return step.Decrease > 0
	}
	promising := step.Decisive || d.streak > 0 && step.Decrease > streakShare*d.streak
	return promising && step.Decrease > d.local.progress.tolerance()
}

// judge returns the ratio (24) of the step that led to the history's point, and
// whether that point is better than the centre.
func (d *descent) judge(index int) (ratio float64, gained bool) {
	if fresh := index >= d.local.window.seen; !fresh {
		return math.Inf(-1), false
	}
	// The slack keeps noise from passing for a wrong model.
	outcome, center, slack := d.local.outcome(index), d.local.centerOutcome(), 2*d.run.Noise
	if ratio = (center.Value - outcome.Value + slack) / (d.step.Decrease + slack); slack > 0 {
		ratio = min(ratio, 1-growErr/growBy) // the slack draws it to 1, which must not pass for an exact model
	}
	return ratio, outcome.Better(center.Lowered(d.run.Noise))
}

// repair lets the strategy improve the window, and reports whether it did.
func (d *descent) repair() (bool, error) {
	if d.repairer.exhausted() {
		return false, nil
	}
	if err := d.updateModel(); err != nil {
		return false, err
	}
	return d.repairer.repair()
}

// doubtfulDistance returns how far the minimum may be from the end of a step that
// stopped short: the slope that the latest errors leave open, over the curvature.
// It is +Inf after any other step, and under noise.
func (d *descent) doubtfulDistance() float64 {
	if d.run.Noise > 0 || !d.radii.tooShort(d.step.Length) {
		return math.Inf(1)
	}
	// For a Newton step the decrease is half the curvature times length².
	curvature := 2 * d.step.Decrease / d.step.Length / d.step.Length
	if !(curvature > 0) {
		curvature = posterior.TypicalEigenvalue(d.local.model.Hessian, d.run.Kernels)
	}
	return d.local.progress.largestMiss() / d.radii.resolution / curvature
}

func (d *descent) finest() float64 {
	return max(d.units.finest(d.local.model.Center), d.run.Radius/radiusRange)
}

func (d *descent) finished() bool {
	return d.radii.resolution <= d.finest() || d.local.progress.settled(d.step.Decrease)
}

// refine lowers the resolution: to where the minimum is likely to lie, if the
// model predicts well enough to say.
func (d *descent) refine() (err error) {
	d.local.progress.noteLevel()
	d.repairer.forgive()
	finer := max(d.radii.next(d.step.Length+d.doubtfulDistance()), d.finest())
	if d.noise.atFloor = false; d.noise.level() > 0 {
		if finer, err = d.noise.above(finer); err != nil {
			return err
		}
	}
	if finer != d.radii.resolution {
		d.local.expire()
	}
	d.radii.refineTo(finer)
	return nil
}
