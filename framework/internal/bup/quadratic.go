package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/composite"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/framework/internal/posterior"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	// One point hardly changes the Hessian of many variables, and forming and factorising
	// it is most of a step's cost. So it serves for this share of an epoch.
	hessianShare = 0.05
)

// quadratic is the surrogate for a value alone: the second-order Taylor expansion
// of its posterior mean.
type quadratic struct {
	run         *core.Run
	plain       *posterior.Posterior
	trust       *trust
	model       *core.Model
	stepper     guard.Stepper
	within      *composite.Search // of the model, under linear constraints or a fence
	hessianLife int
	hessianUses int // the expansions for which the model's Hessian may still serve

	step, bent []float64
}

func newQuadratic(run *core.Run, options posterior.Options, solver core.SubproblemSolver, trust *trust, epochLength float64) *quadratic {
	return &quadratic{
		run: run, plain: posterior.New(run, options), trust: trust, stepper: guard.Stepper{Solver: solver},
		hessianLife: int(hessianShare * epochLength * float64(run.Dim)),
		step:        make([]float64, run.Dim), bent: make([]float64, run.Dim),
	}
}

func (q *quadratic) reset() { q.trust.reset() }

func (q *quadratic) forget() {
	q.plain.Forget()
	q.trust.forget()
}

func (q *quadratic) fit(e epoch) error {
	q.hessianUses = 0
	q.plain.WeighEvidence()
	if err := e.fit(q.plain); err != nil {
		return err
	}
	return q.trust.fit(e)
}

func (q *quadratic) add(index int) {
	q.plain.Add(index)
	q.trust.add(index)
}

func (q *quadratic) posterior() *posterior.Posterior {
	if q.trust.believed() {
		return q.trust.posterior
	}
	return q.plain
}

func (*quadratic) focus() {}

func (q *quadratic) expand(model *core.Model, center int) error {
	q.model = model
	expand := q.plain.Objective.ExpandSlope
	if q.hessianUses--; q.hessianUses <= 0 || q.trust.claiming {
		expand, q.hessianUses = q.plain.Objective.Expand, q.hessianLife
	}
	if err := expand(model, q.run.History.Point(center)); err != nil {
		return err
	}
	return q.trust.expand(model)
}

func (q *quadratic) propose(radius float64, fence core.Linear) (composite.Step, error) {
	if q.run.Linear.Len()+fence.Len() == 0 {
		step, err := q.stepper.Propose(q.model, radius, q.run.Box, q.run.Kernels)
		return composite.Step{Step: step}, err
	}
	if q.within == nil {
		q.within = composite.New(q.run, q.stepper.Solver, q, 0)
	}
	if err := q.within.Center(q.model, q.model.Center); err != nil {
		return composite.Step{}, err
	}
	return q.within.Propose(radius, fence)
}

func (q *quadratic) predict(x []float64) core.Outcome {
	set := q.run.Kernels
	vec.Displacement(q.step, x, q.model.Center, 1)
	set.MulVec(q.bent, q.model.Hessian, q.step)
	return core.Outcome{Value: q.model.Value + (set.Dot(q.model.Gradient, q.step) + set.Dot(q.bent, q.step)/2)}
}

func (*quadratic) judge(outcome core.Outcome) core.Outcome { return outcome }

func (q *quadratic) steepness() float64 {
	return math.Sqrt(q.run.Kernels.Dot(q.model.Gradient, q.model.Gradient))
}

func (q *quadratic) trace(t *core.Trace) {
	t.Model, t.Prior = q.model, q.plain.Objective.PriorMean()
	q.trust.trace(t)
}

func (*quadratic) conclude(*core.Conclusion) {}

// At implements [composite.Surface].
func (q *quadratic) At(dst kernels.Matrix, x []float64) error {
	dst.Set(0, 0, q.predict(x).Value)
	for i := 1; i < dst.Rows; i++ {
		dst.Set(i, 0, q.model.Gradient[i-1]+q.bent[i-1])
	}
	return nil
}

// Curvature implements [composite.Surface].
func (q *quadratic) Curvature(dst *core.Model, _, _ []float64) error {
	dst.Hessian.CopyFrom(q.model.Hessian)
	return nil
}
