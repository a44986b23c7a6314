package bup

import (
	"fmt"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
)

// repairer spends evaluations on the model's accuracy, where the strategy says.
type repairer struct {
	local  *localModel
	caller guard.Repair
	spent  int // repairs since the last gain or refinement
	batch  batch
}

// exhausted ends a strategy that is never content, as rounding can make it.
func (r *repairer) exhausted() bool { return r.spent > 3*r.local.run.Dim+10 }

func (r *repairer) forgive() { r.spent = 0 }

// repair lets the strategy improve the window, and reports whether it evaluated.
func (r *repairer) repair() (bool, error) {
	local, before := r.local, r.request().Set
	set, err := r.caller.RepairInPlace()
	if err != nil {
		return false, err
	}
	if dropped := len(set) < len(before) || !slices.Equal(set[:len(before)], before); dropped {
		// The points that the strategy added come in as new ones do.
		kept := slices.DeleteFunc(slices.Clone(set), func(index int) bool { return index >= local.window.seen })
		if err := local.beginEpoch(kept); err != nil {
			return false, err
		}
	}
	r.spent++
	return local.run.History.Len() > local.window.seen, nil
}

// request describes the window to the strategy, with the centre first.
func (r *repairer) request() *core.RepairRequest {
	local, p := r.local, r.local.posterior
	p.ViewRadius = local.radii.radius
	request := r.caller.Prepare(local.run, core.KindRepair, p.Set(), local.radii.radius, &p.Factor, local.model)
	at := slices.Index(request.Set, local.center)
	request.Set[0], request.Set[at] = local.center, request.Set[0]
	return request
}

// evaluateBeside evaluates a trial point, and gives the other workers the
// repair points that the strategy expects to help most.
func (r *repairer) evaluateBeside(trial []float64) (int, error) {
	run := r.local.run
	proposer, proposes := r.caller.Strategy.(core.RepairProposer)
	if run.Workers <= 1 || !proposes {
		return run.Evaluate(core.KindTrial, trial)
	}
	r.batch.clear()
	r.batch.addCopy(core.KindTrial, trial)
	spare := min(run.Workers-1, 2*run.Dim)
	points := proposer.Propose(r.request(), trial, spare)
	for _, x := range points[:min(spare, len(points))] {
		if err := guard.CheckPoint(run, x); err != nil {
			return core.Unusable, fmt.Errorf("repair strategy: %w", err)
		}
		r.batch.addCopy(core.KindRepair, x)
	}
	err := r.batch.evaluate(run)
	return r.batch.indices[0], err
}
