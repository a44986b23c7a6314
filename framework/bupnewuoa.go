package framework

import (
	"errors"
	"fmt"
	"math"

	"github.com/buplab/buplab/kernels"
)

// BUPNEWUOA is the paper's practical solver (§5.1): the loop of [NEWUOA], with
// each least-change model moved towards the MAP model (37) of a prior if that
// passes the gates. The paper names most of these settings without defining
// them; docs/newuoa.md gives the meanings chosen here.
type BUPNEWUOA struct {
	NEWUOA
	Prior PriorSource

	UseMAPModel bool    `option:"use_map_model" help:"move the least-change model towards the MAP model"`
	WMin        float64 `option:"w_min" range:"[1e-100,1e100]" help:"least precision after clipping (31)"`
	WMax        float64 `option:"w_max" range:"[1e-100,1e100]" help:"greatest precision after clipping (31)"`
	// MAPGeometry is as in the paper. It is off by default, as it costs evaluations.
	MAPGeometry bool `option:"use_map_geometry" help:"judge the set in the prior's precision, not the Frobenius norm"`

	// Tau is the share of the way from the least-change model to the MAP model.
	// With TauDecay it falls to zero as ρ falls to the final radius.
	Tau         float64 `option:"tau" range:"[0,1]" help:"share of the way from the least-change model to the MAP model"`
	TauDecay    bool    `option:"rho_tau_decay" help:"let tau fall to zero as the resolution falls to the final radius"`
	TauSchedule string  `option:"rho_tau_schedule" choices:"log,linear" help:"whether tau falls in step with the resolution's logarithm or with the resolution"`

	// The gates compare the MAP model with the least-change model.
	GateCosine    float64 `option:"gate_cos_sim" range:"[-1,1]" help:"least cosine between the two models' gradients"`
	GateNormRatio float64 `option:"gate_norm_ratio" range:"[1,inf]" help:"greatest ratio of the gradients' lengths, either way"`

	// At an event Tau applies without its decay, under gates of its own.
	MAPThreshold       int     `option:"map_threshold" range:"[1,inf)" help:"poor steps in a row that make an event, at which tau applies without decay"`
	PeriodicCorrection bool    `option:"use_periodic_corr" help:"also make every 2n-th step an event"`
	GateEventNorm      float64 `option:"gate_event_norm" range:"[1,inf]" help:"greatest ratio of the gradients' lengths at an event"`
	GateEigenRatio     float64 `option:"gate_eig_ratio" range:"[1,inf]" help:"greatest ratio of the Hessians' largest eigenvalues at an event"`

	// Restarts happen only if the run allows them too.
	Restart       bool    `option:"restart" help:"start again from the best point after converging"`
	MaxRestarts   int     `option:"max_restarts" range:"[0,1000]" help:"most restarts"`
	RestartFactor float64 `option:"rho_restart_factor" range:"(0,inf)" help:"a restart's radius, as a share of the first"`
}

// NewBUPNEWUOA returns the method with the settings of Tables 2 and S2 and no parts.
func NewBUPNEWUOA() *BUPNEWUOA {
	b := &BUPNEWUOA{
		NEWUOA: *NewNEWUOA(), UseMAPModel: true, WMin: 0.1, WMax: 100,
		Tau: 0.3, TauDecay: true, TauSchedule: "log", GateCosine: 0.3, GateNormRatio: 10,
		MAPThreshold: 3, GateEventNorm: 5, GateEigenRatio: 10,
		Restart: true, MaxRestarts: 2, RestartFactor: 0.1,
	}
	b.ShrinkSafeguard = 0.5
	return b
}

// Abilities implements [Method].
func (b *BUPNEWUOA) Abilities() Abilities { return Abilities{Restarts: b.Restart} }

// Validate returns an error if the settings contradict each other.
func (b *BUPNEWUOA) Validate() error {
	if b.WMin > b.WMax {
		return fmt.Errorf("option w_min (%v) must not exceed w_max (%v)", b.WMin, b.WMax)
	}
	return b.NEWUOA.Validate()
}

// Minimize implements [Method].
func (b *BUPNEWUOA) Minimize(run *Run) error {
	loop, err := newPowellLoop(&b.NEWUOA, run)
	if err != nil {
		return err
	}
	if b.UseMAPModel {
		if b.Prior == nil {
			return errors.New("the method needs a prior")
		}
		loop.fitter.corrector, loop.fitter.reference = newMAPCorrector(b, run), NewModel(run.Dim)
	}
	err = loop.descend(run.Radius)
	for made := 0; err == nil && run.Restarts && made < b.MaxRestarts; made++ {
		err = loop.descend(b.RestartFactor * run.Radius)
	}
	return err
}

// mapCorrector builds the MAP model, and decides how much of it a loop uses.
type mapCorrector struct {
	*BUPNEWUOA
	run        *Run
	priors     priorCaller
	clipper    clipper
	completion *Completion
	mean, work *Model

	trials, poorTrials int
	event              bool

	coefficients, eigenvalues []float64
}

func newMAPCorrector(b *BUPNEWUOA, run *Run) *mapCorrector {
	return &mapCorrector{
		BUPNEWUOA: b, run: run, priors: priorCaller{source: b.Prior},
		clipper:    clipper{kernels: run.Kernels, low: b.WMin, top: b.WMax},
		completion: NewCompletion(run.Kernels), mean: NewModel(run.Dim), work: NewModel(run.Dim),
		coefficients: make([]float64, CoefficientCount(run.Dim)), eigenvalues: make([]float64, run.Dim),
	}
}

func (c *mapCorrector) noteTrial(poor bool) {
	if c.poorTrials++; !poor {
		c.poorTrials = 0
	}
	c.trials++
	c.event = c.poorTrials >= c.MAPThreshold || c.PeriodicCorrection && c.trials%(2*c.run.Dim) == 0
	if c.event {
		c.poorTrials = 0
	}
}

// correct moves f.coefficients, the least-change model on set, towards the MAP
// model. Both interpolate the set, and so does every model between them.
func (c *mapCorrector) correct(f *powellFitter, set []int, radius, rho float64) error {
	if f.modelRadius == 0 {
		return nil // the first model is the one of least Hessian, as in (30)
	}
	prior, err := c.priors.at(c.run, set[0], radius, f.model, f.modelRadius)
	if err != nil {
		return err
	}
	precision, err := c.clipper.clip(prior.Precision, c.run.Dim)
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
	if c.MAPGeometry {
		f.geometry = c.completion
	}
	copy(c.coefficients, prior.Mean)
	c.completion.Complete(c.coefficients)
	if share := c.share(f, rho); share > 0 {
		for i, target := range c.coefficients {
			f.coefficients[i] += share * (target - f.coefficients[i])
		}
	}
	return nil
}

// share applies the gates, and returns how much of the MAP model to take.
func (c *mapCorrector) share(f *powellFitter, rho float64) float64 {
	n, event := c.run.Dim, c.event
	c.event = false
	slope, plainSlope := f.slopeLength(c.coefficients), f.slopeLength(f.coefficients)
	cosine := c.run.Kernels.Dot(c.coefficients[1:1+n], f.coefficients[1:1+n]) / slope / plainSlope
	switch {
	case firstNonFinite(c.coefficients) >= 0:
		return 0
	case event && within(slope, plainSlope, c.GateEventNorm) &&
		within(c.spectralRadius(c.coefficients), c.spectralRadius(f.coefficients), c.GateEigenRatio):
		return c.Tau
	case cosine >= c.GateCosine && within(slope, plainSlope, c.GateNormRatio):
		return c.strength(rho)
	}
	return 0
}

// within reports whether neither of a and b exceeds the other by more than ratio.
func within(a, b, ratio float64) bool { return max(a, b)/ratio <= min(a, b) }

// strength returns τ at the resolution rho.
func (c *mapCorrector) strength(rho float64) float64 {
	first, final := c.run.Radius, c.run.FinalRadius
	switch {
	case !c.TauDecay || rho >= first:
		return c.Tau
	case rho <= final:
		return 0
	case c.TauSchedule == "linear":
		return c.Tau * (rho - final) / (first - final)
	}
	return c.Tau * (math.Log(rho) - math.Log(final)) / (math.Log(first) - math.Log(final))
}

// spectralRadius returns the largest magnitude of an eigenvalue of the Hessian block.
func (c *mapCorrector) spectralRadius(coefficients []float64) float64 {
	c.work.SetCoefficients(coefficients, c.work.Center, 1)
	if !c.run.Kernels.Eigen(c.work.Hessian, c.eigenvalues, kernels.Matrix{}) {
		return math.NaN()
	}
	return max(-c.eigenvalues[0], c.eigenvalues[len(c.eigenvalues)-1])
}
