package bup

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/composite"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// outputs is the surrogate for residuals, constraints and cheap models: the
// posterior mean of each output, on one factor.
type outputs struct {
	run       *core.Run
	fits      *posterior.Posterior
	search    *composite.Search
	cheap     *cheapModel // or nil
	residuals int         // or zero, for a value
	first     int         // where the constraints begin
	model     *core.Model

	// offsets make the means exact at the centre, apart from a noisy objective's.
	offsets  []float64
	center   int
	centered bool // the offsets are those of the centre

	row, weights []float64
	both         kernels.Matrix
}

func newOutputs(run *core.Run, options posterior.Options, solver core.SubproblemSolver) *outputs {
	residuals := run.Residuals
	o := &outputs{run: run, residuals: residuals, first: max(residuals, 1)}
	count := o.first + len(run.Equalities)
	o.offsets = make([]float64, count)
	if run.Cheap != nil {
		o.cheap = newCheapModel(run, count, o.first)
		count *= 2
	}
	o.fits = posterior.NewSeveral(run, options, posterior.Outputs{Count: count, Residuals: residuals, Of: o.data})
	o.search = composite.New(run, solver, o, residuals)
	return o
}

// appendOutputs appends the value or the residuals, and then the constraints.
func appendOutputs(dst []float64, outcome core.Outcome) []float64 {
	if dst = append(dst, outcome.Residuals...); outcome.Residuals == nil {
		dst = append(dst, outcome.Value)
	}
	return append(dst, outcome.Constraints...)
}

// observed returns the outputs at a point of the history, until the next call.
func (o *outputs) observed(index int) []float64 {
	o.row = appendOutputs(o.row[:0], o.run.History.Outcome(index))
	return o.row
}

// data is observed, with the cheap model's outputs after the objective's.
func (o *outputs) data(index int) []float64 {
	if o.observed(index); o.cheap != nil {
		o.row = append(o.row, o.cheap.at(index)...)
	}
	return o.row
}

func (o *outputs) reset() { o.search.Reset() }

func (o *outputs) forget() { o.fits.Forget() }

func (o *outputs) fit(e epoch) error {
	if o.fits.Scale() > 0 {
		o.focus()
		o.fits.WeighEvidence()
	}
	if o.cheap != nil {
		o.cheap.begin(e)
	}
	return e.fit(o.fits)
}

func (o *outputs) add(index int) { o.fits.Add(index) }

func (o *outputs) posterior() *posterior.Posterior { return o.fits }

// focus makes the posterior's Objective the Lagrangian.
func (o *outputs) focus() { o.combine(o.search.CentralWeights()) }

// combine makes it the outputs' weighted sum, less what the cheap model explains.
func (o *outputs) combine(weights []float64) {
	o.weights = append(o.weights[:0], weights...)
	if o.cheap != nil {
		for j, coefficient := range o.cheap.coefficients {
			o.weights = append(o.weights, -coefficient*weights[j])
		}
	}
	o.fits.Outputs.Combine(&o.fits.Objective, o.weights)
}

func (o *outputs) expand(model *core.Model, center int) error {
	o.model, o.center, o.centered = model, center, false
	if o.cheap != nil {
		o.cheap.weigh(o.fits)
	}
	err := o.search.Center(model, o.run.History.Point(center))
	if err != nil && o.cheap != nil {
		o.cheap.drop()
		o.centered = false
		err = o.search.Center(model, o.run.History.Point(center))
	}
	if err != nil {
		return posterior.ErrNoFit
	}
	return nil
}

// At implements [composite.Surface]. Its first call after expand is for the centre.
func (o *outputs) At(dst kernels.Matrix, x []float64) error {
	if o.cheap == nil {
		o.fits.Outputs.At(dst, x)
	} else if err := o.withCheap(dst, x); err != nil {
		return err
	}
	if !o.centered {
		vec.Displacement(o.offsets, o.observed(o.center), dst.Row(0), 1)
		if o.centered = true; o.run.Noise > 0 {
			clear(o.offsets[:o.first])
		}
	}
	o.run.Kernels.Axpy(1, o.offsets, dst.Row(0))
	return nil
}

// withCheap writes c·cheap(x) + δ(x).
func (o *outputs) withCheap(dst kernels.Matrix, x []float64) error {
	o.both.Resize(dst.Rows, 2*dst.Cols)
	o.fits.Outputs.At(o.both, x)
	for i := range dst.Rows {
		fits := o.both.Row(i)
		for j, coefficient := range o.cheap.coefficients {
			dst.Row(i)[j] = fits[j] - coefficient*fits[dst.Cols+j]
		}
	}
	if !o.cheap.used() {
		return nil
	}
	return o.cheap.addTo(dst, x)
}

// Curvature implements [composite.Surface].
func (o *outputs) Curvature(dst *core.Model, x, weights []float64) error {
	o.combine(weights)
	err := o.fits.Objective.Expand(dst, x)
	if o.cheap != nil && o.cheap.used() {
		o.cheap.addBend(dst.Hessian, x, weights)
	}
	return err
}

func (o *outputs) propose(radius float64, fence core.Linear) (composite.Step, error) {
	step, err := o.search.Propose(radius, fence)
	// A violation within the tolerance is not worth an evaluation.
	feasible := o.run.History.Outcome(o.center).Violation == 0
	step.Decisive = step.Decisive && (o.residuals > 0 || !feasible)
	return step, err
}

func (o *outputs) predict(x []float64) core.Outcome {
	outcome, err := o.search.Predict(x)
	if err != nil {
		outcome.Value = math.Inf(1)
	}
	return outcome
}

func (o *outputs) judge(outcome core.Outcome) core.Outcome { return o.search.Judge(outcome) }

func (o *outputs) steepness() float64 { return o.search.Steepness() }

func (o *outputs) trace(t *core.Trace) {
	if len(o.run.Equalities) == 0 {
		t.Model = o.model // with constraints it is the Lagrangian's, and predicts no value
	}
	if o.cheap != nil {
		t.Trusts, t.Trust, t.ErrorRatio = true, o.cheap.coefficients[0], o.cheap.unexplained
	}
}

func (o *outputs) conclude(c *core.Conclusion) {
	if len(o.run.Equalities) > 0 {
		c.Multipliers = slices.Clone(o.search.Multipliers())
	}
	if o.residuals == 0 {
		return
	}
	c.Information = o.search.Information()
	for _, doubt := range c.Doubts {
		for _, i := range doubt.Coordinates {
			c.Information.Set(i, i, 0) // what the model has for an idle variable is rounding
		}
	}
}
