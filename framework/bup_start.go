package framework

import "math"

// descendFirst descends from the user's start, with what the user knows.
func (d *descent) descendFirst() error {
	run := d.run
	warm := run.History.Len() > run.Dim+1
	d.reset(run.Start, 0, run.Radius)
	d.accepted, d.posterior.knownSlope = run.FirstModel, run.KnownGradient
	if run.AutoNoise {
		if err := d.measureNoise(); err != nil {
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
	d.center, d.radius, d.resolution, d.repaired = center, radius, radius, 0
	d.oldest, d.seen, d.stale, d.accepted = oldest, oldest, true, nil
	d.noiseState = noiseState{measuredAt: math.Inf(1), levelAt: math.Inf(1)}
	d.posterior.forget()
	d.run.Trace = Trace{Iteration: d.run.Trace.Iteration, Radius: radius}
}
