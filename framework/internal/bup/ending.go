package bup

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// A descent goes on from a better point that its last checks find, this many times.
const mostResumptions = 3

// mend takes a centre that still breaks a constraint the rest of the way, at any
// cost in value, for as long as each step halves the violation.
func (d *descent) mend() error {
	outputs, constrained := d.local.surrogate.(*outputs)
	for constrained && d.local.standing().Violation > 0 {
		x, err := outputs.search.Mend(max(d.radii.radius, d.run.Radius))
		if err != nil {
			return err
		}
		index, err := d.run.Evaluate(core.KindTrial, x)
		if err != nil || index == core.Unusable || d.run.History.Outcome(index).Violation > d.local.standing().Violation/2 {
			return err
		}
		d.local.center = index
		d.local.expire()
		if err := d.updateModel(); err != nil {
			return err
		}
	}
	return nil
}

// lastStep tries the step that was too short to learn from, since it may still
// give the best point.
func (d *descent) lastStep() error {
	if !(d.step.Decrease > vec.RoundingError(d.local.centerOutcome().Value)) || d.run.Noise > 0 {
		return nil
	}
	if _, err := d.run.Evaluate(core.KindTrial, d.step.Point); err != nil {
		return err
	}
	return d.updateModel()
}

// conclude checks the end of a descent, goes on if the checks find a better point,
// and tells the run what it has found.
func (d *descent) conclude() error {
	for resumed := 0; ; resumed++ {
		s := inspection{run: d.run, local: d.local, units: d.units, better: core.Unusable}
		plateau := s.onPlateau()
		err := s.inspect(d.local.progress.settled(d.step.Decrease))
		switch {
		case err != nil:
		case s.better == core.Unusable || resumed == mostResumptions:
			d.run.Conclusion = s.conclusion()
			return nil
		case plateau:
			err = d.from(s.better, d.run.Radius)
		default:
			err = d.resume(s.better)
		}
		if err != nil {
			return err
		}
	}
}

// resume goes on from a better point nearby, with the points so far.
func (d *descent) resume(better int) error {
	away := vec.Distance(d.run.History.Point(better), d.local.model.Center)
	d.radii.set(away, away)
	d.local.center = better
	d.local.doubtProgress()
	d.repairer.forgive()
	return d.descend()
}
