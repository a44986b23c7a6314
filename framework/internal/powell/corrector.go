package powell

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/vec"
)

// mapCorrector builds the MAP model, and decides how much of it a loop uses.
type mapCorrector struct {
	*bupNEWUOA
	run        *core.Run
	priors     guard.Prior
	clipper    completion.Clipper
	completion *completion.Completion
	mean, work *core.Model

	trials, poorTrials int
	event              bool

	coefficients []float64
	norm         vec.SpectralNorm
}

func newMAPCorrector(b *bupNEWUOA, run *core.Run) *mapCorrector {
	return &mapCorrector{
		bupNEWUOA: b, run: run, priors: guard.Prior{Source: b.Prior},
		clipper:    completion.Clipper{Kernels: run.Kernels, Bounds: b.ClipBounds},
		completion: completion.New(run.Kernels), mean: core.NewModel(run.Dim), work: core.NewModel(run.Dim),
		coefficients: make([]float64, core.CoefficientCount(run.Dim)),
	}
}

func (c *mapCorrector) noteTrial(poor bool) {
	c.trials++
	c.poorTrials++
	struggling := poor && c.poorTrials >= c.MAPThreshold
	periodEnded := c.UsePeriodicCorr && c.trials%(2*c.run.Dim) == 0
	c.event = struggling || periodEnded
	if c.event || !poor {
		c.poorTrials = 0
	}
}

// correct moves f.coefficients, the least-change model on set, towards the MAP
// model. Both interpolate the set, and so does every model between them.
func (c *mapCorrector) correct(f *fitter, set []int, radius, rho float64) error {
	accepted, acceptedRadius := f.model, f.modelRadius
	if first := f.modelRadius == 0; first {
		// The model of least Hessian (30) is the first of a blend, and begins a recursion.
		if !c.Recursive {
			return nil
		}
		accepted, acceptedRadius = f.reference, radius
	}
	prior, err := c.priors.At(c.run, set[0], radius, accepted, acceptedRadius)
	if err != nil {
		return err
	}
	precision, err := c.clipper.Clip(prior.Precision, c.run.Dim)
	if err != nil {
		return err
	}
	center := c.run.History.Point(set[0])
	c.mean.SetCoefficients(prior.Mean, center, radius)
	c.run.Trace.Prior = c.mean
	c.completion.SetPrecision(precision, center, radius)
	if !c.completion.Factor(c.run.History, set, nil) {
		return nil
	}
	if c.UseMAPGeometry {
		f.geometry = c.completion
	}
	copy(c.coefficients, prior.Mean)
	c.completion.Complete(c.coefficients)
	switch overflowed := vec.FirstNonFinite(c.coefficients) >= 0; {
	case overflowed:
		c.event = false
	case c.Recursive:
		copy(f.coefficients, c.coefficients)
	default:
		moveTowards(f.coefficients, c.coefficients, c.share(f, rho))
	}
	return nil
}

func moveTowards(coefficients, target []float64, share float64) {
	if share == 0 {
		return
	}
	for i, t := range target {
		coefficients[i] += share * (t - coefficients[i])
	}
}

// share applies the gates, and returns how much of the MAP model to take.
func (c *mapCorrector) share(f *fitter, rho float64) float64 {
	n, event := c.run.Dim, c.event
	c.event = false
	slope, plainSlope := f.slopeLength(c.coefficients), f.slopeLength(f.coefficients)
	cosine := c.run.Kernels.Dot(c.coefficients[1:1+n], f.coefficients[1:1+n]) / slope / plainSlope
	slopesAgree := cosine >= c.GateCosSim && within(slope, plainSlope, c.GateNormRatio)
	switch {
	case event && within(slope, plainSlope, c.GateEventNorm) && c.curvaturesAgree(f):
		return c.Tau
	case slopesAgree:
		return c.strength(rho)
	}
	return 0
}

func (c *mapCorrector) curvaturesAgree(f *fitter) bool {
	return within(c.spectralRadius(c.coefficients), c.spectralRadius(f.coefficients), c.GateEigRatio)
}

// within reports whether neither of a and b exceeds the other by more than ratio.
func within(a, b, ratio float64) bool { return max(a, b)/ratio <= min(a, b) }

// strength returns τ at the resolution rho.
func (c *mapCorrector) strength(rho float64) float64 {
	first, final := c.run.Radius, c.run.FinalRadius
	switch {
	case !c.RhoTauDecay || rho >= first:
		return c.Tau
	case rho <= final:
		return 0
	case c.RhoTauSchedule == "linear":
		return c.Tau * (rho - final) / (first - final)
	}
	return c.Tau * (math.Log(rho) - math.Log(final)) / (math.Log(first) - math.Log(final))
}

// spectralRadius returns the largest magnitude of an eigenvalue of the Hessian block.
func (c *mapCorrector) spectralRadius(coefficients []float64) float64 {
	c.work.SetCoefficients(coefficients, c.work.Center, 1)
	return c.norm.Of(c.work.Hessian, c.run.Kernels)
}
