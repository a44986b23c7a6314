package framework

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	leastNoisyWindow = 60
	crowdedWithin    = 5.5  // radii; under noise, nearer than this is no better
	noiseFloor       = 50.0 // ρ² times the mean curvature stays above this many σ
	// Contour points have about this many σ of curvature times distance squared,
	// and lie within contourReach resolutions.
	contourRise  = 60.0
	contourReach = 20.0
	// The search widens when this many windows of evaluations have not gained
	// noiseGain·σ, and ends when it has done so mostWidenings times in vain.
	noisePatience = 0.7
	noiseGain     = 0.5
	widenBy       = 4.0
	mostWidenings = 2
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

// smoothedValue judges a point by the model, as far as the observation agrees.
func (d *descent) smoothedValue(index int) float64 {
	observed, slack := d.run.History.Value(index), 2*d.run.Noise
	if index == d.center {
		return d.model.Value
	}
	return min(max(d.model.At(d.run.History.Point(index)), observed-slack), observed+slack)
}

// noteEstimate publishes the answer: the best minimum so far, unless the centre
// is clearly lower.
func (d *descent) noteEstimate() {
	if d.run.Noise == 0 {
		return
	}
	point, value := d.center, d.model.Value
	if len(d.minima) > 0 && value > d.lowest-3*d.run.Noise {
		point, value = d.best, d.lowest
	}
	if d.run.Estimate == nil {
		d.run.Estimate = NewModel(d.run.Dim)
	}
	copy(d.run.Estimate.Center, d.run.History.Point(point))
	d.run.Estimate.Value = value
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
	return min(floor(), 1.2*d.resolution, d.run.Radius), d.sampleContour()
}

// sampleContour evaluates random points at which the model has risen a fixed
// multiple of the noise. Along gentle directions they lie far outside the trust
// region, which is the only place where a gentle slope shows.
func (d *descent) sampleContour() error {
	run, n := d.run, d.run.Dim
	d.hessian.Resize(n, n)
	d.axes.Resize(n, n)
	d.curvatures = vec.Resized(d.curvatures, n)
	d.hessian.CopyFrom(d.model.Hessian)
	if !run.Kernels.Eigen(d.hessian, d.curvatures, d.axes) {
		return errNoFit
	}
	d.batch.clear()
	for range min(run.Workers, 2*n) {
		x := d.batch.addCopy(KindRepair, d.model.Center)
		for i, curvature := range d.curvatures {
			reach := min(math.Sqrt(contourRise*run.Noise/math.Abs(curvature)), contourReach*d.resolution, run.Radius)
			run.Kernels.Axpy(run.Rand.NormFloat64()*reach/math.Sqrt(float64(n)), d.axes.Row(i), x)
		}
		run.Box.Project(x)
	}
	return d.batch.evaluate(run)
}

// stalledInNoise widens the search when the estimate stops falling, and reports
// whether that has stopped helping.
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
	d.resolution = min(d.resolution*math.Pow(widenBy, float64(d.widened)), d.run.Radius)
	d.radius = d.resolution
	return d.widened > mostWidenings
}
