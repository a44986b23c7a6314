// Package buptr is the paper's Algorithm 1, named bup-tr. docs/paper.md lists
// where it departs from the printed algorithm.
package buptr

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/trust"
	"github.com/buplab/buplab/internal/nearest"
	"github.com/buplab/buplab/internal/vec"
)

// Method holds the options and parts of Algorithm 1.
type Method struct {
	core.Parts
	trust.Rule
	completion.ClipBounds

	Completion string  `option:"completion" choices:"auto,hard,soft,soft-center" help:"(37), (39) or (120); auto is soft under noise, else hard"`
	Smoothing  float64 `option:"smoothing" range:"[0,inf)" help:"R of a soft completion is this times I, plus the noise's share"`
	Clipping   string  `option:"clipping" choices:"spectral,diagonal" help:"clip a dense precision's eigenvalues, or keep only its diagonal"`

	Mu       float64 `option:"mu" range:"(0,1]" help:"the certificate's threshold (50), as a fraction of the fallback bound (78)"`
	Trim     float64 `option:"trim" range:"[1,100]" help:"c_trim: how many radii a point of the set may lie from the centre"`
	Schedule string  `option:"schedule" choices:"certified,on-reject" help:"check the geometry before every model, or only after a rejected step"`

	MaxGrowth   float64 `option:"max_growth" range:"[1,1e100]" help:"the largest radius, as a multiple of the first"`
	Criticality float64 `option:"criticality" range:"(0,inf)" help:"the radius shrinks while the model's slope is at most this times the radius"`
	Safeguard   float64 `option:"safeguard" range:"[0,inf)" help:"c_sg of the radius safeguard (Remark 2.1); 0 turns it off"`

	StagnationWindow    int     `option:"stagnation_window" range:"[0,inf)" help:"stop after this many models without progress; 0 never stops"`
	StagnationTolerance float64 `option:"stagnation_tolerance" range:"[0,1)" help:"least relative fall in value that counts as progress"`
}

// New returns the method with the settings of Table 2.
func New(parts core.Parts) *Method {
	return &Method{
		Parts: parts, Rule: trust.PaperRule(), ClipBounds: completion.PaperClipBounds(),
		Completion: "auto", Smoothing: 1e-6, Clipping: "spectral", Mu: 0.1, Trim: 1.5, Schedule: "certified",
		MaxGrowth: 1e6, Criticality: 0.01, Safeguard: 0.1, StagnationWindow: 50, StagnationTolerance: 1e-14,
	}
}

// Abilities implements [core.Method].
func (b *Method) Abilities() core.Abilities {
	return core.Abilities{Bounds: true, Noise: true, FirstModel: true}
}

// Validate returns an error if the options contradict each other, or a part is missing.
func (b *Method) Validate() error {
	return errors.Join(guard.CheckParts(b.Parts, true), b.CheckRatios(), b.CheckClipping())
}

// loop is the state of one run of [Method].
type loop struct {
	*Method
	run         *core.Run
	priors      guard.Prior
	repairs     guard.Repair
	stepper     guard.Stepper
	clipper     completion.Clipper
	certificate completion.Certificate

	set            []int // Y, the centre first
	radius         float64
	model, prior   *core.Model
	accepted       *core.Model // the last model that gave a step; nil before the first
	acceptedRadius float64
	kappa          float64 // κ_Δ; zero until a model has a slope or curvature

	lowest    int  // the point with the lowest value, to within the stagnation tolerance
	seen      int  // how much of the history lowest takes into account
	stagnant  int  // models since the last progress
	unchecked bool // the on-reject schedule skips the next certificate

	coefficients, noise []float64
	nearby              []nearest.Point
	norm                vec.SpectralNorm
}

// Minimize implements [core.Method].
func (b *Method) Minimize(run *core.Run) error {
	return b.newLoop(run).minimize()
}

// minimize is Algorithm 1. Each pass builds one model; passes that end as
// critical make up its criticality loop.
func (l *loop) minimize() error {
	run := l.run
	if err := l.design(); err != nil {
		return err
	}
	for kind := core.KindRepair; !l.finished() || l.resumeFromLowest(); {
		built, err := l.buildModel(kind)
		switch {
		case err != nil:
			return err
		case !built:
			// Failed evaluations, bounds or rounding left no set at this radius.
			l.shrink()
		case l.critical():
			l.shrink()
			kind = core.KindCriticality
		default:
			if err := l.step(); err != nil {
				return err
			}
			kind = core.KindRepair
			run.Trace.Iteration++
		}
	}
	return nil
}

func (b *Method) newLoop(run *core.Run) *loop {
	n := run.Dim
	l := &loop{
		Method: b, run: run,
		priors:  guard.Prior{Source: b.Prior},
		repairs: guard.Repair{Strategy: b.Repair},
		stepper: guard.Stepper{Solver: b.Subproblem},
		clipper: completion.Clipper{Kernels: run.Kernels, Bounds: b.ClipBounds, DiagonalOnly: b.Clipping == "diagonal"},
		certificate: completion.Certificate{
			Completion: completion.New(run.Kernels), Threshold: b.Mu * completion.FallbackBound(n, b.WMax), Size: 2*n + 1,
		},
		set: []int{run.Start}, radius: run.Radius, acceptedRadius: run.Radius,
		model: core.NewModel(n), prior: core.NewModel(n), lowest: run.Start,
	}
	if run.FirstModel != nil {
		l.accepted = core.NewModel(n)
		l.accepted.CopyFrom(run.FirstModel)
	}
	return l
}

func (l *loop) center() []float64 { return l.run.History.Point(l.set[0]) }

func (l *loop) shrink() {
	l.radius *= l.GammaDec
	l.unchecked = false
}

// critical is the test of the criticality loop. κ_Δ is fixed by the first model
// that is not constant, so that an objective in small units is not critical
// everywhere.
func (l *loop) critical() bool {
	slope := floats.Norm(l.model.Gradient, 2)
	if l.kappa == 0 {
		l.kappa = l.Criticality * min(1, slope/l.radius+l.curvature())
	}
	return slope <= l.kappa*l.radius
}

func (l *loop) curvature() float64 { return l.norm.Of(l.model.Hessian, l.run.Kernels) }

// step tries one trust-region step, and updates the centre, radius and set.
func (l *loop) step() error {
	run := l.run
	if l.accepted == nil {
		l.accepted = core.NewModel(run.Dim)
	}
	l.accepted.CopyFrom(l.model)
	l.acceptedRadius = l.radius

	trial, err := l.stepper.Propose(l.model, l.radius, run.Box, run.Kernels)
	if err != nil {
		return err
	}
	if downhill := trial.Decrease > 0; !downhill {
		l.shrink()
		return nil
	}
	index, err := run.Evaluate(core.KindTrial, trial.Point)
	if err != nil {
		return err
	}
	ratio := l.ratio(index, trial.Decrease)
	successful, verySuccessful := ratio >= l.Eta1, ratio >= l.Eta2
	if !successful {
		l.shrinkSafely()
		return nil
	}
	if verySuccessful {
		l.radius = min(l.GammaInc*l.radius, l.MaxGrowth*run.Radius)
	}
	if run.Noise == 0 && l.progress(l.set[0], index) {
		l.stagnant = 0
	}
	l.moveCenter(index)
	l.unchecked = l.Schedule == "on-reject"
	return nil
}

// ratio is (24). Under noise the model's value stands for the centre's, which
// is likely to be a lucky draw, and a margin keeps the radius from collapsing.
func (l *loop) ratio(trial int, predicted float64) float64 {
	if trial == core.Unusable {
		return math.Inf(-1)
	}
	before, margin := l.run.History.Value(l.set[0]), 2*l.run.Noise
	if margin > 0 {
		before = l.model.Value
	}
	return (before - l.run.History.Value(trial) + margin) / (predicted + margin)
}

// shrinkSafely is the shrink after a rejected step, with the safeguard of
// Remark 2.1. That is capped, or it could leave the radius no smaller.
func (l *loop) shrinkSafely() {
	ceiling := (1 + l.GammaDec) / 2 * l.radius
	l.shrink()
	if floor := l.Safeguard * floats.Norm(l.model.Gradient, 2) / max(l.curvature(), 1); floor > l.radius {
		l.radius = min(floor, ceiling)
	}
}
