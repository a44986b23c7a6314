package bup

import "github.com/buplab/buplab/framework/core"

// fromStart descends from the user's start, with what the user knows.
func (d *descent) fromStart() error {
	run := d.run
	warm := run.History.Len() > run.Dim+1
	d.reset(run.Start, 0, run.Radius)
	if warm {
		// The start is the best of many, which says little of how far the value has fallen.
		d.local.progress.first = max(run.History.Value(0), run.History.Value(run.History.Len()-1))
	}
	if run.DefaultRadius && d.units.enabled {
		d.local.rescale(d.units.guess(warm))
		run.Radius = guessedRadius
		d.radii.set(run.Radius, run.Radius)
	}
	if run.AutoNoise {
		if err := d.noise.measure(); err != nil {
			return err
		}
	}
	knows, err := d.local.knowledge()
	if err == nil && !warm && !knows.slope {
		err = d.design(knows.curvature)
	}
	if err != nil {
		return err
	}
	d.units.settle()
	return d.descend()
}

// from descends afresh from the history's point center, with no older points.
func (d *descent) from(center int, radius float64) error {
	d.reset(center, center, radius)
	if err := d.design(false); err != nil {
		return err
	}
	return d.descend()
}

// reset forgets the model, and every point before oldest.
func (d *descent) reset(center, oldest int, radius float64) {
	d.radii.set(radius, radius)
	d.local.reset(center, oldest)
	d.repairer.forgive()
	d.noise.reset()
	d.wall.leave()
	d.streak = 0
	d.run.Trace = core.Trace{Iteration: d.run.Trace.Iteration, Radius: radius}
}

// design evaluates the first points, and takes the radii and units from them.
func (d *descent) design(curvatureKnown bool) error {
	design := design{run: d.run, units: d.units, center: d.local.center, curvatureKnown: curvatureKnown}
	factors, err := design.lay(&d.radii)
	d.local.center = design.center
	if factors != nil {
		d.local.rescale(factors)
	}
	return err
}
