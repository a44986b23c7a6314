package bup

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/composite"
	"github.com/buplab/buplab/framework/internal/posterior"
)

// surrogate is what the loop minimises in the objective's place. It is all that
// differs between a value alone, which has a [quadratic], and several [outputs].
type surrogate interface {
	// reset begins a descent, and forget drops what the epochs have carried forward.
	reset()
	forget()
	// fit begins an epoch, and add takes in one more point of the history.
	fit(e epoch) error
	add(index int)
	// posterior returns the one in use. After focus, its Objective is the fit of
	// what the loop minimises.
	posterior() *posterior.Posterior
	focus()

	// expand makes model a quadratic view of the posterior at the history's point.
	expand(model *core.Model, center int) error
	// propose returns the step within radius of that point, and behind the fence.
	propose(radius float64, fence core.Linear) (composite.Step, error)
	// predict returns the outcome that is expected at x.
	predict(x []float64) core.Outcome
	// judge turns an outcome into the one that the loop compares, and steepness says
	// how fast that can change near the centre.
	judge(outcome core.Outcome) core.Outcome
	steepness() float64

	// trace and conclude add what only the surrogate knows.
	trace(t *core.Trace)
	conclude(c *core.Conclusion)
}

// epoch is what a posterior is fitted to.
type epoch struct {
	center []float64
	radius float64
	set    []int
	room   int // for more points
	prior  core.Prior
	claim  *core.Prior // a trusted prior beside that one, or nil
}

func (e epoch) fit(p *posterior.Posterior) error {
	p.SetPrior(e.prior, e.center, e.radius)
	return p.Refit(e.set, e.room)
}
