package powell

import (
	"errors"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/trust"
)

// bupNEWUOA holds the options of Tables 2 and S2. The paper names most of them
// without defining them; docs/newuoa.md gives the meanings chosen here.
type bupNEWUOA struct {
	newuoa
	completion.ClipBounds

	UseMAPModel bool `option:"use_map_model" help:"move the least-change model towards the MAP model"`
	// UseMAPGeometry is as in the paper. It is off by default, as it costs evaluations.
	UseMAPGeometry bool `option:"use_map_geometry" help:"judge the set in the prior's precision, not the Frobenius norm"`

	// Recursive is the paper's own scheme (§3.2.2), in which blend plays no part.
	Recursive bool `option:"recursive" help:"step on the MAP model (37) itself, with no gates, and make it the next prior (46)"`
	blend

	// Restarts happen only if the run allows them too.
	Restart          bool    `option:"restart" help:"start again from the best point after converging"`
	MaxRestarts      int     `option:"max_restarts" range:"[0,1000]" help:"most restarts"`
	RhoRestartFactor float64 `option:"rho_restart_factor" range:"(0,inf)" help:"a restart's radius, as a share of the first"`
}

// blend says how much of the MAP model is mixed into the least-change model.
type blend struct {
	// Tau is the share of the way from the least-change model to the MAP model.
	// With RhoTauDecay it falls to zero as ρ falls to the final radius.
	Tau            float64 `option:"tau" range:"[0,1]" help:"share of the way from the least-change model to the MAP model"`
	RhoTauDecay    bool    `option:"rho_tau_decay" help:"let tau fall to zero as the resolution falls to the final radius"`
	RhoTauSchedule string  `option:"rho_tau_schedule" choices:"log,linear" help:"whether tau falls in step with the resolution's logarithm or with the resolution"`

	// The gates compare the MAP model with the least-change model.
	GateCosSim    float64 `option:"gate_cos_sim" range:"[-1,1]" help:"least cosine between the two models' gradients"`
	GateNormRatio float64 `option:"gate_norm_ratio" range:"[1,inf]" help:"greatest ratio of the gradients' lengths, either way"`

	// At an event Tau applies without its decay, under gates of its own.
	MAPThreshold    int     `option:"map_threshold" range:"[1,inf)" help:"poor steps in a row that make an event, at which tau applies without decay"`
	UsePeriodicCorr bool    `option:"use_periodic_corr" help:"also make every 2n-th step an event"`
	GateEventNorm   float64 `option:"gate_event_norm" range:"[1,inf]" help:"greatest ratio of the gradients' lengths at an event"`
	GateEigRatio    float64 `option:"gate_eig_ratio" range:"[1,inf]" help:"greatest ratio of the Hessians' largest eigenvalues at an event"`
}

// paperBlend returns the settings of Table S2.
func paperBlend() blend {
	return blend{
		Tau: 0.3, RhoTauDecay: true, RhoTauSchedule: "log", GateCosSim: 0.3, GateNormRatio: 10,
		MAPThreshold: 3, GateEventNorm: 5, GateEigRatio: 10,
	}
}

// NewBUPNEWUOA returns the method named bup-newuoa, with the settings of Tables 2 and S2.
func NewBUPNEWUOA(parts core.Parts) core.Method {
	return &bupNEWUOA{
		newuoa:     newuoa{Parts: parts, Rule: trust.PaperRule(), Mu: 0.1, ShrinkSafeguard: 0.5},
		ClipBounds: completion.PaperClipBounds(), UseMAPModel: true, blend: paperBlend(),
		Restart: true, MaxRestarts: 2, RhoRestartFactor: 0.1,
	}
}

// Abilities implements [core.Method].
func (b *bupNEWUOA) Abilities() core.Abilities { return core.Abilities{Restarts: b.Restart} }

// Validate returns an error if the options contradict each other, or a part is missing.
func (b *bupNEWUOA) Validate() error {
	return errors.Join(guard.CheckParts(b.Parts, true), b.CheckRatios(), b.CheckClipping(), b.checkRecursive())
}

func (b *bupNEWUOA) checkRecursive() error {
	switch {
	case b.Recursive && !b.UseMAPModel:
		return errors.New("option recursive steps on the MAP model, which use_map_model=false turns off")
	case b.Recursive && b.blend != paperBlend():
		return errors.New("option recursive takes the whole MAP model, so tau, its decay, the gates and the events do not apply; leave them out")
	}
	return nil
}

// Minimize implements [core.Method].
func (b *bupNEWUOA) Minimize(run *core.Run) error {
	loop := newLoop(&b.newuoa, run)
	if b.UseMAPModel {
		loop.fitter.corrector, loop.fitter.reference = newMAPCorrector(b, run), core.NewModel(run.Dim)
	}
	err := loop.descend(run.Radius)
	for made := 0; err == nil && run.Restarts && made < b.MaxRestarts; made++ {
		err = loop.descend(b.RhoRestartFactor * run.Radius)
	}
	return err
}
