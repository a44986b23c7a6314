package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	noiseFloor = 50.0 // ρ² times the mean curvature stays above this many σ
	// Contour points have about this many σ of curvature times distance squared,
	// and lie within contourReach resolutions.
	contourRise  = 60.0
	contourReach = 20.0
	// The search widens when it has not gained noiseGain·σ for a while, and ends when it
	// has done so mostWidenings times in vain.
	noiseGain     = 0.5
	widenBy       = 4.0
	mostWidenings = 2
	clearFall     = 10.0 // σ; a descent that has gained less has found no slope at all
	// That while is noisePatience windows of evaluations. For a fit it is fitPatience·(n + 2)
	// of them. Under rounding alone, the search ends after roundingPatience·(n + 2).
	noisePatience    = 0.7
	fitPatience      = 4.0
	roundingPatience = 4
)

// noiseWatch keeps a noisy descent at lengths where the signal still shows.
type noiseWatch struct {
	run   *core.Run
	local *localModel
	radii *radii

	atFloor    bool    // the resolution is as low as the noise allows
	measuredAt float64 // the estimated value where the noise was last measured
	levelAt    float64 // the estimated value after the last gain
	levelSince int     // the count of evaluations at that gain
	widened    int     // times since then

	hessian, axes kernels.Matrix
	curvatures    []float64
	batch         batch
}

func (w *noiseWatch) reset() {
	w.atFloor, w.measuredAt, w.levelAt, w.levelSince, w.widened = false, math.Inf(1), math.Inf(1), 0, 0
}

// level returns the standard deviation of the values: that of the noise, or of
// rounding them to the digits that were printed.
func (w *noiseWatch) level() float64 { return max(w.run.Noise, w.run.Rounding/math.Sqrt(12)) }

// floor returns the least length at which curvature shows above the noise.
func (w *noiseWatch) floor() float64 {
	curvature := 0.0
	for i := range w.run.Dim {
		curvature += math.Abs(w.local.model.Hessian.At(i, i)) / float64(w.run.Dim)
	}
	return math.Sqrt(noiseFloor * w.level() / curvature)
}

// above returns the resolution nearest to wanted that is not below the floor.
func (w *noiseWatch) above(wanted float64) (float64, error) {
	// Noise often shrinks with the value, so a measure taken far above is stale.
	if w.run.AutoNoise && w.run.Noise > 0 && wanted < w.floor() && math.Abs(w.local.model.Value) < w.measuredAt/4 {
		if err := w.measure(); err != nil {
			return 0, err
		}
	}
	w.atFloor = wanted < w.floor()
	if !w.atFloor {
		return wanted, nil
	}
	return min(w.floor(), 1.2*w.radii.resolution, w.run.Radius), w.sampleContour()
}

// sampleContour evaluates random points at which the model has risen a fixed
// multiple of the noise. Along gentle directions they lie far outside the trust
// region, which is the only place where a gentle slope shows.
func (w *noiseWatch) sampleContour() error {
	run, n := w.run, w.run.Dim
	w.hessian.Resize(n, n)
	w.axes.Resize(n, n)
	w.curvatures = vec.Resized(w.curvatures, n)
	w.hessian.CopyFrom(w.local.model.Hessian)
	if !run.Kernels.Eigen(w.hessian, w.curvatures, w.axes) {
		return posterior.ErrNoFit
	}
	w.batch.clear()
	for range min(run.Workers, 2*n) {
		x := w.batch.addCopy(core.KindRepair, w.local.model.Center)
		for i, curvature := range w.curvatures {
			reach := min(math.Sqrt(contourRise*w.level()/math.Abs(curvature)), contourReach*w.radii.resolution, run.Radius)
			run.Kernels.Axpy(run.Rand.NormFloat64()*reach/math.Sqrt(float64(n)), w.axes.Row(i), x)
		}
		run.Project(x)
	}
	return w.batch.evaluate(run)
}

// stalled widens the search when the estimate stops falling, and reports
// whether that has stopped helping.
func (w *noiseWatch) stalled() bool {
	count := w.run.History.Len() + w.run.Failures.Len()
	if w.run.Noise == 0 {
		return w.stalledInRounding(count)
	}
	if w.local.model.Value < w.levelAt-noiseGain*w.run.Noise {
		w.levelAt, w.levelSince, w.widened = w.local.model.Value, count, 0
	}
	if float64(count-w.levelSince) < w.patience() {
		return false
	}
	// A slope too gentle to show at this radius may show at a wider one.
	w.levelSince, w.atFloor = count, false
	w.widened++
	restart, fall := w.local.window.oldest > 0, w.local.progress.first-w.local.model.Value
	if !restart && fall < clearFall*w.run.Noise && w.floor() > w.run.Radius {
		// Even the first radius shows nothing but noise. Restarts would compound this without end.
		w.run.Radius *= widenBy
		w.radii.resolution = w.run.Radius
	}
	w.radii.resolution = min(w.radii.resolution*math.Pow(widenBy, float64(w.widened)), w.run.Radius)
	w.radii.radius = w.radii.resolution
	return w.widened > mostWidenings
}

// stalledInRounding needs less patience, since every gain that shows is real.
func (w *noiseWatch) stalledInRounding(count int) bool {
	if value := w.local.centerOutcome().Value; !w.atFloor || value < w.levelAt {
		w.levelAt, w.levelSince = value, count
	}
	return count-w.levelSince > roundingPatience*(w.run.Dim+2)
}

func (w *noiseWatch) patience() float64 {
	if w.run.Residuals > 0 {
		return fitPatience * float64(w.run.Dim+2)
	}
	return noisePatience * float64(w.local.window.size())
}
