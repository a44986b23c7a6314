// Package posterior is the model of the default method: the soft-MAP completion
// (39) over a window of points.
//
// The value and the slope β have an almost flat prior. So with K = FᵀF the kernel
// matrix, U the rows [1, u] and r an output's residuals from its prior mean,
//
//	β = (UᵀK⁻¹U)⁻¹UᵀK⁻¹r,   α = K⁻¹(r − Uβ),
//
// and the posterior mean is the prior's plus [1, u]·β + Σᵢ αᵢ·K(uᵢ, u).
//
// A [Factor] holds what depends on the points and the kernel alone. Each output
// has a [Fit] on it. A [Posterior] keeps the two in step with a run's history.
package posterior

import (
	"errors"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// ErrNoFit says that the numbers have overflowed.
var ErrNoFit = errors.New("the model is not finite: check the size of the radius, and of the prior's mean and precision")

// Options chooses the optional parts of the kernel, and whether data weigh them.
type Options struct {
	Trend, SparseRemainder, Evidence bool
}

// Posterior is the completion of one epoch: one anchor, scale and prior.
type Posterior struct {
	Factor
	Objective Fit

	run      *core.Run
	set      []int // the history's index for each row of the factor
	evidence evidence
}

// New returns a posterior for the run. Call Forget, SetPrior and Refit in turn.
func New(run *core.Run, options Options) *Posterior {
	p := &Posterior{run: run, Factor: newFactor(run.Dim, run.Kernels, options)}
	p.Objective = newFit(&p.Factor)
	p.evidence.enabled = options.Evidence
	return p
}

// Forget returns to the state before the first epoch.
func (p *Posterior) Forget() {
	p.scale, p.set, p.KnownSlope = 0, p.set[:0], false
	p.evidence.forget()
}

// Set returns the history's indices of the points in the model.
func (p *Posterior) Set() []int { return p.set }

// SetPrior begins an epoch around anchor.
func (p *Posterior) SetPrior(prior core.Prior, anchor []float64, scale float64) {
	if p.scale > 0 && p.evidence.enabled {
		p.evidence.zoom(scale / p.scale)
	}
	p.anchor, p.scale = anchor, scale
	p.Objective.setMean(prior.Mean)
	p.kernel.setPrior(prior.Precision, p.Objective.mean.Hessian)
	p.kernel.weigh(&p.evidence.weights)
}

// Refit factorises for the points of set, with room to add more.
func (p *Posterior) Refit(set []int, room int) error {
	history, objective := p.run.History, &p.Objective
	p.set = append(p.set[:0], set...)
	objective.base = history.Value(set[0])
	p.noise = 0
	if sigma := max(p.run.Noise, vec.RoundingError(objective.base)/4); sigma > 0 && objective.curvature > 0 {
		p.noise = math.Pow(sigma/max(p.evidence.signal*objective.curvature, sigma), 2)
	}
	if !p.factorize(history, set, room) {
		return ErrNoFit
	}
	for row, index := range set {
		objective.observe(row, history.Value(index))
	}
	if !p.whiten() {
		return ErrNoFit
	}
	objective.chooseMean()
	return nil
}

// Add appends the history's point in O(N²).
func (p *Posterior) Add(index int) {
	p.set = append(p.set, index)
	p.extend(p.run.History.Point(index))
	p.Objective.observe(p.count-1, p.run.History.Value(index))
	p.whitenLast()
}
