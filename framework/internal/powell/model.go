package powell

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/internal/vec"
)

// fitter keeps the model of a Powell-type loop.
type fitter struct {
	run *core.Run
	// model is the one that steps are taken on, and modelRadius the radius at
	// which it was fitted, or zero before the first.
	model       *core.Model
	modelRadius float64
	// reference is the least-change model, which is model itself unless there is
	// a corrector. It never takes in a correction, so the gates can rely on it.
	reference *core.Model
	// geometry is the completion that judges the current set.
	geometry *completion.Completion
	// corrector is nil unless the loop uses the MAP model.
	corrector *mapCorrector

	leastChange *completion.Completion
	frobenius   core.Precision
	// suspect says that the last trial gained next to nothing, and doubts counts
	// such trials in a row at which the model's slope looked inflated.
	suspect bool
	doubts  int

	coefficients, plain []float64
}

func newFitter(run *core.Run) *fitter {
	n, q := run.Dim, core.CoefficientCount(run.Dim)
	// The Frobenius norm counts an entry off the diagonal twice, and says
	// nothing about the value and the slope.
	frobenius := make([]float64, q)
	vec.Fill(frobenius[1+n:1+2*n], 0.25)
	vec.Fill(frobenius[1+2*n:], 0.5)
	model := core.NewModel(n)
	return &fitter{
		run: run, model: model, reference: model,
		leastChange: completion.New(run.Kernels), frobenius: core.Precision{Diagonal: frobenius},
		coefficients: make([]float64, q), plain: make([]float64, q),
	}
}

// reset forgets the model.
func (f *fitter) reset() {
	f.modelRadius, f.suspect, f.doubts = 0, false, 0
	f.run.Trace.Model, f.run.Trace.Prior, f.run.Trace.LambdaMin = nil, nil, 0
}

// maxPrecision returns w_max for the completion that judges the set.
func (f *fitter) maxPrecision() float64 {
	if f.geometry == f.leastChange {
		return 1
	}
	return f.corrector.WMax
}

func (f *fitter) noteTrial(ratio float64, poor bool) {
	if f.suspect = ratio <= 0.01; !f.suspect {
		f.doubts = 0
	}
	if f.corrector != nil {
		f.corrector.noteTrial(poor)
	}
}

// fit makes the reference interpolate set with the least change to its Hessian,
// and the model that with any MAP correction. It returns false if the set
// determines no model.
func (f *fitter) fit(set []int, radius, rho float64) (ok bool, err error) {
	history := f.run.History
	center := history.Point(set[0])
	f.leastChange.SetPrecision(f.frobenius, center, radius)
	if !f.leastChange.Factor(history, set, nil) {
		return false, nil
	}
	clear(f.coefficients)
	if f.modelRadius > 0 {
		f.reference.Coefficients(f.coefficients, center, radius)
	}
	f.coefficients[0] = history.Value(set[0])
	f.leastChange.Complete(f.coefficients)
	if f.suspect {
		f.reviewCurvature(history.Value(set[0]))
	}
	f.geometry = f.leastChange
	if f.corrector != nil {
		f.reference.SetCoefficients(f.coefficients, center, radius)
		if err := f.corrector.correct(f, set, radius, rho); err != nil {
			return false, err
		}
	}
	f.coefficients[0] = history.Value(set[0]) // exact but for rounding
	f.model.SetCoefficients(f.coefficients, center, radius)
	if overflowed := vec.FirstNonFinite(f.model.Gradient) >= 0 || vec.FirstNonFinite(f.model.Hessian.Data) >= 0; overflowed {
		f.reset()
		return false, nil
	}
	f.modelRadius, f.run.Trace.Model = radius, f.model
	return true, nil
}

// reviewCurvature is Powell's cure for a Hessian that is stale and far too
// large. The sign is a slope much steeper than that of the interpolant with
// the least Hessian, and after three such trials that interpolant takes over.
func (f *fitter) reviewCurvature(value float64) {
	f.suspect = false
	clear(f.plain)
	f.plain[0] = value
	f.leastChange.Complete(f.plain)
	f.doubts++
	if plausible := f.slopeLength(f.coefficients) < math.Sqrt(10)*f.slopeLength(f.plain); plausible {
		f.doubts = 0
	}
	if f.doubts == 3 {
		f.doubts = 0
		copy(f.coefficients, f.plain)
	}
}

func (f *fitter) slopeLength(coefficients []float64) float64 {
	slope := coefficients[1 : 1+f.run.Dim]
	return math.Sqrt(f.run.Kernels.Dot(slope, slope))
}
