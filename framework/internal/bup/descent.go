package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/vec"
)

// descent is the loop on its way down to one minimum.
type descent struct {
	run      *core.Run
	radii    radii
	local    *localModel
	units    *units
	repairer repairer
	stepper  guard.Stepper
	noise    noiseWatch
	minima   minima
}

func newDescent(m *Method, run *core.Run) *descent {
	d := &descent{run: run, units: newUnits(run, m.Rescale), stepper: guard.Stepper{Solver: m.Subproblem}}
	d.radii.largest = radiusRange * run.Radius
	d.local = newLocalModel(m, run, &d.radii, d.units)
	d.repairer = repairer{local: d.local, caller: guard.Repair{Strategy: m.Repair}}
	d.noise = noiseWatch{run: run, local: d.local, radii: &d.radii}
	return d
}

// fromStart descends from the user's start, with what the user knows.
func (d *descent) fromStart() error {
	run := d.run
	warm := run.History.Len() > run.Dim+1
	d.reset(run.Start, 0, run.Radius)
	d.local.know(run.FirstModel, run.KnownGradient)
	if run.AutoNoise {
		if err := d.noise.measure(); err != nil {
			return err
		}
	}
	if !warm && !run.KnownGradient {
		if err := d.design(); err != nil {
			return err
		}
	}
	return d.descend()
}

// reset forgets the model, and every point before oldest.
func (d *descent) reset(center, oldest int, radius float64) {
	d.radii.set(radius, radius)
	d.local.reset(center, oldest)
	d.repairer.forgive()
	d.noise.reset()
	d.run.Trace = core.Trace{Iteration: d.run.Trace.Iteration, Radius: radius}
}

// design evaluates the first points, and takes the radii and units from them.
func (d *descent) design() error {
	design := design{run: d.run, center: d.local.center, curvatureKnown: d.local.accepted != nil}
	factors, err := design.lay(&d.radii, d.units.enabled)
	d.local.center = design.center
	if factors != nil {
		d.local.rescale(factors)
	}
	return err
}

// descend iterates until the resolution can fall no further.
func (d *descent) descend() error {
	for ; ; d.run.Trace.Iteration++ {
		if err := d.updateModel(); err != nil {
			return err
		}
		if d.flat() || d.minima.retraced(d.local) || d.noise.stalled() {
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
		if done, err := d.refine(); done || err != nil {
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

// takeStep tries the model's minimiser, and updates the radius by the outcome.
func (d *descent) takeStep() (gained bool, err error) {
	run, local := d.run, d.local
	step, err := d.stepper.Propose(local.model, d.radii.radius, run.Box, run.Kernels)
	if err != nil {
		return false, err
	}
	short, downhill := d.radii.tooShort(step.Length) && !d.noise.atFloor, step.Decrease > 0
	if short || !downhill {
		d.radii.afterNoStep()
		return false, nil
	}
	index, err := d.repairer.evaluateBeside(step.Point)
	if wall := (wall{run: run, local: local, stepper: &d.stepper}); err == nil && wall.hit(index) {
		step, index, err = wall.sidestep(step)
	}
	if err != nil {
		return false, err
	}

	ratio := math.Inf(-1)
	if fresh := index >= local.window.seen; fresh {
		// The slack keeps noise from passing for a wrong model.
		outcome, center, slack := run.History.Outcome(index), local.centerOutcome(), 2*run.Noise
		ratio = (center.Value - outcome.Value + slack) / (step.Decrease + slack)
		gained = outcome.Better(center.Lowered(run.Noise))
	}
	d.radii.afterStep(step.Length, ratio)
	if gained {
		d.repairer.forgive()
	}
	return gained, nil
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

// refine lowers the resolution, or reports that it is final.
func (d *descent) refine() (done bool, err error) {
	final := max(d.run.FinalRadius/d.units.largest(), d.run.Radius/radiusRange)
	if d.radii.resolution <= final {
		return true, nil
	}
	d.repairer.forgive()
	finer := max(refineBy*d.radii.resolution, final)
	if d.run.Noise > 0 {
		if finer, err = d.noise.above(finer); err != nil {
			return false, err
		}
	}
	if finer != d.radii.resolution {
		d.local.expire()
	}
	d.radii.refineTo(finer)
	return false, nil
}

// flat reports whether the latest values differ by rounding alone.
func (d *descent) flat() bool {
	history := d.run.History
	first := history.Len() - (2*d.run.Dim + 4)
	if first < d.local.window.oldest {
		return false
	}
	value := history.Value(d.local.center)
	for i := history.Len() - 1; i >= first; i-- {
		if math.Abs(history.Value(i)-value) > vec.RoundingError(value) {
			return false
		}
	}
	return true
}
