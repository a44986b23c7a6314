package bup

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/kernels"
)

// A slope pins its variable to a bound if it is this many standard deviations.
const pinnedBy = 1.5

// repairer spends evaluations on the model's accuracy, where the strategy says.
type repairer struct {
	local      *localModel
	caller     guard.Repair
	spent      int // repairs since the last gain or refinement
	batch      batch
	free       core.Box
	covariance kernels.Matrix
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
	local, p := r.local, r.local.posterior()
	p.ViewRadius = local.radii.radius
	request := r.caller.Prepare(local.run, core.KindRepair, p.Set(), local.radii.radius, &p.Factor, local.model)
	if local.run.Box.Bounded() {
		request.Box = r.face(request)
	}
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

// face returns the box with each variable fixed that lies on a bound, and that a
// slope well above its own uncertainty holds there. More accuracy in such a
// variable cannot change the step.
func (r *repairer) face(request *core.RepairRequest) core.Box {
	box, model, n := request.Box, r.local.model, r.local.run.Dim
	r.free.Lower, r.free.Upper = append(r.free.Lower[:0], box.Lower...), append(r.free.Upper[:0], box.Upper...)
	unit := math.NaN()
	for i, x := range model.Center {
		slope := model.Gradient[i]
		if held := x == box.Lower[i] && slope > 0 || x == box.Upper[i] && slope < 0; !held {
			continue
		}
		if math.IsNaN(unit) {
			r.covariance.Resize(n, n)
			request.Geometry.SlopeCovariance(r.covariance)
			r.local.surrogate.focus()
			unit = r.local.posterior().Objective.Unit()
		}
		if math.Abs(slope)*request.Radius > pinnedBy*unit*math.Sqrt(r.covariance.At(i, i)) {
			r.free.Lower[i], r.free.Upper[i] = x, x
		}
	}
	return r.free
}
