package framework

import (
	"github.com/buplab/buplab/kernels"
	"math"
	"slices"
)

const (
	leastNoisyWindow = 60
)

const (
	noiseFloor    = 50.0 // ρ²·curvature stays above this many σ
	noisePatience = 0.7  // windows of evaluations at the floor that may gain nothing
	widenBy       = 4.0
	widenings     = 2.0
	widestNoise   = 1.0
	contourRise   = 60.0
	contourReach  = 20.0
	crowdedBy     = 30.0
	noiseGain     = 0.5 // σ: what counts as a gain there
)

// noiseState is what a descent keeps only under noise.
type noiseState struct {
	atNoiseFloor bool    // the resolution is as low as the noise allows
	measuredAt   float64 // the estimated value where the noise was last measured
	levelAt      float64 // the estimated value after the last gain
	levelSince   int     // the count of evaluations at that gain
	widened      int     // times since then

	hessian, axes kernels.Matrix
	curvatures    []float64
}

// centerValue is the best guess at the objective's value at the centre.
func (d *descent) centerValue() float64 {
	if d.run.Noise > 0 {
		return d.model.Value
	}
	return d.run.History.Value(d.center)
}

// refreshForSmoothing lets the model see the new points before it judges them.
func (d *descent) refreshForSmoothing() {
	if !d.stale {
		d.posterior.expand(d.model, d.run.History.Point(d.center))
	}
}

// smoothedValue judges a point by the model, as far as the observation agrees.
func (d *descent) smoothedValue(index int) float64 {
	observed, slack := d.run.History.Value(index), 2*d.run.Noise
	if index == d.center {
		return d.model.Value
	}
	return min(max(d.model.At(d.run.History.Point(index)), observed-slack), observed+slack)
}

// noteEstimate publishes the centre as the answer, unless an earlier descent
// found a lower one.
func (d *descent) noteEstimate() {
	if d.run.Noise == 0 || len(d.minima) > 0 && d.model.Value >= d.lowest {
		return
	}
	if d.run.Estimate == nil {
		d.run.Estimate = NewModel(d.run.Dim)
	}
	copy(d.run.Estimate.Center, d.model.Center)
	d.run.Estimate.Value = d.model.Value
}

// aboveNoise returns the resolution nearest to wanted at which curvature still
// shows above the noise.
func (d *descent) aboveNoise(wanted float64) (float64, error) {
	curvature := 0.0
	for i := range d.run.Dim {
		curvature += math.Abs(d.model.Hessian.At(i, i)) / float64(d.run.Dim)
	}
	floor := func() float64 { return math.Sqrt(noiseFloor * d.run.Noise / curvature) }
	// Noise often shrinks with the value, so a measure taken far above is stale.
	if d.run.AutoNoise && wanted < floor() && math.Abs(d.model.Value) < d.measuredAt/4 {
		if err := d.measureNoise(); err != nil {
			return 0, err
		}
	}
	d.atNoiseFloor = wanted < floor()
	if !d.atNoiseFloor {
		return wanted, nil
	}
	return min(floor(), 1.2*d.resolution, widestNoise*d.run.Radius), d.sampleContour()
}

// sampleContour evaluates random points at which the model has risen a fixed
// multiple of the noise. Along gentle directions they lie far outside the trust
// region, which is the only place where a gentle slope shows.
func (d *descent) sampleContour() error {
	run, n := d.run, d.run.Dim
	d.hessian.Resize(n, n)
	d.axes.Resize(n, n)
	d.curvatures = resized(d.curvatures, n)
	d.hessian.CopyFrom(d.model.Hessian)
	if !run.Kernels.Eigen(d.hessian, d.curvatures, d.axes) {
		return errNoFit
	}
	d.batch.clear()
	for range min(run.Workers, 2*n) {
		x := d.batch.addCopy(KindRepair, d.model.Center)
		for i, curvature := range d.curvatures {
			reach := min(math.Sqrt(contourRise*run.Noise/math.Abs(curvature)), contourReach*d.resolution, widestNoise*run.Radius)
			run.Kernels.Axpy(run.Rand.NormFloat64()*reach/math.Sqrt(float64(n)), d.axes.Row(i), x)
		}
		run.Box.Project(x)
	}
	return d.batch.evaluate(run)
}

// stalledInNoise reports whether the estimate has stopped falling.
func (d *descent) stalledInNoise() bool {
	if d.run.Noise == 0 {
		return false
	}
	count := d.run.History.Len() + d.run.Failures.Len()
	if d.model.Value < d.levelAt-noiseGain*d.run.Noise {
		d.levelAt, d.levelSince, d.widened = d.model.Value, count, 0
	}
	if float64(count-d.levelSince) < noisePatience*float64(d.windowSize()) {
		return false
	}
	// A slope too gentle to show at this radius may show at a wider one.
	d.levelSince, d.atNoiseFloor = count, false
	d.widened++
	d.resolution = min(d.resolution*math.Pow(widenBy, float64(d.widened)), d.run.Radius*widestNoise)
	d.radius = d.resolution
	return d.widened > int(widenings)
}

// measureNoise estimates σ from points on a line so short that the objective is
// a straight line on it. Unlike repeats of one point, that also finds noise
// that is the same at each call, as from a solver's tolerance or a printed
// number's rounding.
func (d *descent) measureNoise() error {
	const count, spacing = 10, 1e-6
	history := d.run.History
	center := history.Point(d.center)
	d.batch.clear()
	for step := 1; step <= count; step++ {
		x := d.batch.addCopy(KindNoise, center)
		for i := range x {
			x[i] += (probes(d.run.Box, i, x[i], d.radius)[0] - x[i]) * spacing * float64(step)
		}
	}
	if err := d.batch.evaluate(d.run); err != nil {
		return err
	}
	var steps, values []float64
	for step, index := range d.batch.indices {
		if index != Unusable {
			steps, values = append(steps, float64(step)), append(values, history.Value(index))
		}
	}
	if sigma := scatter(steps, values); sigma > 100*roundingError(history.Value(d.center)) {
		d.run.Noise, d.stale = sigma, true
	}
	d.measuredAt = math.Abs(history.Value(d.center))
	return nil
}

// scatter returns the standard deviation of values about their best parabola.
func scatter(steps, values []float64) float64 {
	const terms = 3
	if len(values) <= terms {
		return 0
	}
	dot := func(x, y []float64) (sum float64) {
		for i := range x {
			sum += x[i] * y[i]
		}
		return sum
	}
	// Gram–Schmidt on 1, t, t² and the values leaves the residuals in the last.
	columns := make([][]float64, terms, terms+1)
	for power := range columns {
		for _, t := range steps {
			columns[power] = append(columns[power], math.Pow(t, float64(power)))
		}
	}
	columns = append(columns, slices.Clone(values))
	for c, column := range columns[:terms] {
		for _, later := range columns[c+1:] {
			share := dot(column, later) / dot(column, column)
			for i := range later {
				later[i] -= share * column[i]
			}
		}
	}
	return math.Sqrt(dot(columns[terms], columns[terms]) / float64(len(values)-terms))
}

// suspectedNoise returns σ if the values around the centre scatter as much at
// the final resolution as a thousand times further out, and otherwise zero.
func (d *descent) suspectedNoise() float64 {
	if d.run.Noise > 0 {
		return 0
	}
	history := d.run.History
	center, value := history.Point(d.center), history.Value(d.center)
	var near, far []float64
	for i := range history.Len() {
		switch away := distance(history.Point(i), center) / d.resolution; {
		case i != d.center && away < 30:
			near = append(near, history.Value(i)-value)
		case away > 300 && away < 30000:
			far = append(far, history.Value(i)-value)
		}
	}
	if len(near) < 4 || len(far) < 3 {
		return 0
	}
	slices.Sort(near)
	slices.Sort(far)
	typical := near[len(near)/2]
	if typical < far[len(far)/2]/5 || typical <= 1000*roundingError(value) {
		return 0
	}
	// The centre is the luckiest of many draws, some 2.5σ below their middle.
	return typical / 2.5
}
