package buptr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/internal/vec"
)

// implausible is how many times larger than every change of value in the set a
// coefficient of the prior mean may be. Beyond it, the prior recalls a cliff.
const implausible = 1e4

// buildModel asks for the prior, certifies the set and completes the model. It
// returns false if no model can be had at this radius. Repair evaluations count
// as the given kind.
func (l *loop) buildModel(kind core.Kind) (bool, error) {
	run, certificate := l.run, &l.certificate
	run.Trace.Radius, run.Trace.LambdaMin = l.radius, 0
	prior, err := l.priors.At(run, l.set[0], l.radius, l.accepted, l.acceptedRadius)
	if err != nil {
		return false, err
	}
	precision, err := l.clipper.Clip(prior.Precision, run.Dim)
	if err != nil {
		return false, err
	}
	l.scaleCertificate(precision)
	l.prior.SetCoefficients(prior.Mean, l.center(), l.radius)
	run.Trace.Prior = l.prior

	if builtUnchecked := l.unchecked && l.complete(prior.Mean); !builtUnchecked {
		if certified, err := l.certify(kind); !certified || !l.complete(prior.Mean) {
			return false, err
		}
	}
	l.model.SetCoefficients(l.coefficients, l.center(), l.radius)
	run.Trace.Model = l.model
	run.Trace.LambdaMin, run.Trace.KappaGeo = certificate.Spectrum(run.History, l.set)
	if run.Noise > 0 {
		run.Estimate = l.model
	}
	return true, nil
}

func (l *loop) scaleCertificate(precision core.Precision) {
	l.certificate.SetPrecision(precision, l.center(), l.radius)
	l.certificate.Reach = l.Trim * l.radius
}

// complete leaves the MAP model's scaled coefficients in l.coefficients, or
// returns false if the set is singular or the model overflows.
func (l *loop) complete(mean []float64) bool {
	history := l.run.History
	value, spread := history.Value(l.set[0]), 0.0
	for _, index := range l.set {
		spread = max(spread, math.Abs(history.Value(index)-value))
	}
	l.coefficients = append(l.coefficients[:0], mean...)
	if wildValue := math.Abs(mean[0]-value) > implausible*spread; wildValue {
		l.coefficients[0] = value
	}
	if wildShape := floats.Norm(mean[1:], math.Inf(1)) > implausible*spread; wildShape {
		clear(l.coefficients[1:])
	}
	if !l.certificate.Factor(history, l.set, l.observationVariances()) {
		return false
	}
	l.certificate.Complete(l.coefficients)
	scale := min(l.radius, 1)
	finite, finiteUnscaled := vec.FirstNonFinite(l.coefficients) < 0, floats.Norm(l.coefficients[1:], 1)/scale/scale < 1e300
	return finite && finiteUnscaled
}

// observationVariances returns the diagonal of R (38), or nil for the hard
// completion. The prior mean is in l.coefficients.
func (l *loop) observationVariances() []float64 {
	sigma, history := l.run.Noise, l.run.History
	if interpolates := l.Completion == "hard" || l.Completion == "auto" && sigma == 0; interpolates {
		return nil
	}
	variance := l.Smoothing
	if sigma > 0 {
		// Clipping leaves W without units, so σ is measured against how far the
		// prior mean misses the values beyond what the noise explains.
		l.prior.SetCoefficients(l.coefficients, l.center(), l.radius)
		misfit := 0.0
		for _, index := range l.set {
			miss := (history.Value(index) - l.prior.At(history.Point(index))) / sigma
			misfit += miss * miss / float64(len(l.set))
		}
		variance += completion.Unit(l.certificate.Completion) / max(misfit-1, 0.1)
	}
	l.noise = vec.Resized(l.noise, len(l.set))
	vec.Fill(l.noise, variance)
	if l.Completion == "soft-center" {
		l.noise[0] = 0
	}
	return l.noise
}
