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
	"cmp"
	"errors"
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// mostNoise is the largest variance of the residuals' noise, in K's units. A fit that
// once took all curvature for noise would never see it again.
const mostNoise = 1.0

// ErrNoFit says that the numbers have overflowed.
var ErrNoFit = errors.New("the model is not finite: check the size of the radius, and of the prior's mean and precision")

// Options chooses the optional parts of the kernel, and whether data weigh them.
type Options struct {
	Trend, SparseRemainder, Evidence bool
}

// Posterior is the completion of one epoch: one anchor, scale and prior.
type Posterior struct {
	Factor
	// Objective is the fit of the value. With several outputs it is scratch, for
	// [Block.Combine].
	Objective Fit
	Outputs   Block

	run      *core.Run
	set      []int // the history's index for each row of the factor
	evidence evidence
	trusted  bool
	source   Outputs
}

// New returns a posterior for the run. Call Forget, SetPrior and Refit in turn.
func New(run *core.Run, options Options) *Posterior {
	p := &Posterior{run: run, Factor: newFactor(run.Dim, run.Kernels, options)}
	p.Objective = newFit(&p.Factor)
	p.evidence.enabled = options.Evidence
	return p
}

// Outputs describes the outputs of a [Block].
type Outputs struct {
	Count int
	// Residuals is how many of them, from the first, have squares that add up to the value.
	Residuals int
	// Of returns them for a point of the history.
	Of func(index int) []float64
}

// NewSeveral is [New] for several outputs. They share the prior's precision.
func NewSeveral(run *core.Run, options Options, outputs Outputs) *Posterior {
	p := New(run, options)
	p.source, p.Outputs = outputs, Block{factor: &p.Factor, column: p.lend(outputs.Count), size: outputs.Count}
	return p
}

// Forget returns to the state before the first epoch.
func (p *Posterior) Forget() {
	p.scale, p.count, p.set = 0, 0, p.set[:0]
	p.evidence.forget()
}

// Set returns the history's indices of the points in the model.
func (p *Posterior) Set() []int { return p.set }

// SetPrior begins an epoch around anchor.
func (p *Posterior) SetPrior(prior core.Prior, anchor []float64, scale float64) {
	if p.scale > 0 && p.evidence.enabled {
		p.evidence.zoom(scale / p.scale)
	}
	if p.scale > 0 {
		p.evidence.power *= math.Pow(scale/p.scale, 4)
	}
	p.anchor, p.scale, p.trusted = anchor, scale, false
	p.Objective.setMean(prior.Mean)
	p.kernel.setPrior(prior.Precision, p.Objective.mean.Hessian)
	p.kernel.weigh(&p.evidence.weights)
}

// Refit factorises for the points of set, with room to add more.
func (p *Posterior) Refit(set []int, room int) error {
	several := p.source.Count > 0
	if several && p.kernel.quadratic.Dense.Rows > 0 {
		return errors.New("prior: a dense precision cannot serve several outputs; give a metric or a diagonal")
	}
	p.set = append(p.set[:0], set...)
	p.Objective.base = p.run.History.Value(set[0])
	p.noise = p.relativeNoise()
	if !p.factorize(p.run.History, set, room) {
		return ErrNoFit
	}
	if several {
		p.Outputs.start(p.source.Of(set[0]))
	}
	for row := range set {
		p.observe(row, true)
	}
	if !p.whiten() {
		return ErrNoFit
	}
	if !several {
		p.Objective.chooseMean(p.trusted)
		return nil
	}
	p.Outputs.FitPlanes()
	if freedom := p.count - p.n - 1; freedom > 0 && p.noise > 0 {
		p.evidence.power = p.Outputs.Overlap(0, 0, p.source.Residuals) / float64(freedom)
	}
	return nil
}

// relativeNoise returns the variance of an observation's error in K's units.
func (p *Posterior) relativeNoise() float64 {
	value, curvature := p.Objective.base, p.Objective.curvature
	// Rounding to a grid has a standard deviation of its spacing over √12.
	sigma := max(p.run.Noise, p.run.Rounding/3.5)
	if m := float64(p.source.Residuals); m > 0 {
		// Errors of variance s² in the residuals give their sum of squares 4·s²·value.
		total := m * sigma * sigma / (4 * value)
		if !vec.Positive(total) {
			return 0
		}
		return min(total/cmp.Or(p.evidence.power, total), mostNoise)
	}
	if sigma = max(sigma, vec.RoundingError(value)/4); !(sigma > 0 && curvature > 0) {
		return 0
	}
	return math.Pow(sigma/max(p.evidence.signal*curvature, sigma), 2)
}

// Add appends the history's point in O(N²), and O(N) more for each output.
func (p *Posterior) Add(index int) {
	p.set = append(p.set, index)
	p.extend(p.run.History.Point(index))
	p.observe(p.count-1, false)
	p.whitenLast()
}

func (p *Posterior) observe(row int, refitting bool) {
	p.Objective.observe(row, p.run.History.Value(p.set[row]))
	if p.source.Count > 0 {
		p.Outputs.observe(row, p.source.Of(p.set[row]), refitting)
	}
}
