package bup

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/composite"
	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	wallReach = 200.0 // radii within which a point says where the wall is, if it is flat
	wallTries = 4     // steps along the fence before a step counts as failed
	// Chance failures can put up a fence too, so one step in so many good ones ignores it.
	leapEvery = 4
	// After this many steps in a row without a failure, the wall is left behind.
	wallPatience = 10
)

// wall finds the way along a region in which the objective fails, or jumps up as a
// penalty does. It puts a fence, a plane, midway between the bad points and the
// good ones, and steps keep behind that. Each such step, good or bad, narrows the
// gap in which the true edge lies.
type wall struct {
	run   *core.Run
	local *localModel
	// credit is the number of steps for which a fence stays up.
	credit int
	clear  int // steps in a row that have not hit the wall

	solver  qp.Solver
	program qp.Problem
}

func (w *wall) leave() { w.credit = 0 }

// hit reports whether a trial failed, or met what looks like a penalty: a wild
// value although the trust region is already small.
func (w *wall) hit(index int) bool {
	return index == core.Unusable || (w.credit > 0 || w.local.radii.atResolution()) && w.local.wild(index)
}

// propose returns the surrogate's step, behind the fence if one is up.
func (w *wall) propose(radius float64) (composite.Step, error) {
	var fence core.Linear
	if leap := w.clear%leapEvery == leapEvery-1; w.credit > 0 && !leap {
		if fence = w.fence(radius); fence.Len() == 0 {
			w.leave()
		}
	}
	return w.local.surrogate.propose(radius, fence)
}

// sidestep follows up a step that led to the history's point, if that hit a wall.
// It tries half as far, which is enough if failures come at random, and then steps
// along the fence. It returns the last step and its point.
func (w *wall) sidestep(step composite.Step, index int) (composite.Step, int, error) {
	radius := step.Length
	for try := 0; w.hit(index); try++ {
		if w.clear = 0; try > 0 || w.credit > 0 {
			w.credit = wallPatience
		} else {
			radius /= 2
		}
		next, err := w.propose(radius)
		if fenceless := try > 0 && w.credit == 0; err != nil || fenceless || try > wallTries || !(next.Decrease > 0) {
			return step, core.Unusable, err
		}
		step = next
		if index, err = w.run.Evaluate(core.KindTrial, step.Point); err != nil {
			return step, index, err
		}
	}
	w.credit, w.clear = max(w.credit-1, 0), w.clear+1
	return step, index, nil
}

// badPoints returns the recent failed and wild points within reach of the centre.
func badPoints(local *localModel, reach float64) (points [][]float64) {
	run, recent := local.run, 10*local.run.Dim+20
	add := func(x []float64) {
		if vec.Distance(x, local.model.Center) < reach {
			points = append(points, x)
		}
	}
	for i := max(0, run.Failures.Len()-recent); i < run.Failures.Len(); i++ {
		add(run.Failures.Point(i))
	}
	for _, index := range local.window.outliers[max(0, len(local.window.outliers)-recent):] {
		add(run.History.Point(index))
	}
	for index := local.window.seen; index < run.History.Len(); index++ {
		if local.wild(index) {
			add(run.History.Point(index))
		}
	}
	return points
}

// fence returns the plane that parts the bad points from the good by the widest
// margin. A curved wall has one only nearby, and random failures have none.
func (w *wall) fence(radius float64) core.Linear {
	center, n := w.local.model.Center, w.run.Dim
	for reach := wallReach * radius; reach > 1.5*radius; reach /= 4 {
		bad := badPoints(w.local, reach)
		if len(bad) == 0 {
			break
		}
		var good [][]float64
		for _, index := range w.local.posterior().Set() {
			if x := w.run.History.Point(index); vec.Distance(x, center) < reach {
				good = append(good, x)
			}
		}
		if plane := w.separate(bad, good, radius); plane != nil {
			normal := kernels.Matrix{Rows: 1, Cols: n, Stride: n, Data: plane[:n]}
			side := w.run.Kernels.Dot(plane[:n], center) - plane[n]*radius
			return core.Linear{Rows: normal, Lower: []float64{math.Inf(-1)}, Upper: []float64{side}}
		}
	}
	return core.Linear{}
}

// separate returns the shortest (a, b) for which a·u + b is at least 1 at each bad
// point and at most −1 at each good one, with u = (x − centre)/radius; or nil.
func (w *wall) separate(bad, good [][]float64, radius float64) []float64 {
	n, p := w.run.Dim, &w.program
	p.Rows.Resize(len(bad)+len(good), n+1)
	p.Shift, p.Gradient, p.Lower, p.Upper = 1, vec.Zeros(p.Gradient, n+1), p.Lower[:0], p.Upper[:0]
	for at, x := range append(bad, good...) {
		row := p.Rows.Row(at)
		vec.Displacement(row[:n], x, w.local.model.Center, radius)
		if row[n] = 1; at < len(bad) {
			p.Lower, p.Upper = append(p.Lower, 1), append(p.Upper, math.Inf(1))
		} else {
			p.Lower, p.Upper = append(p.Lower, math.Inf(-1)), append(p.Upper, -1)
		}
	}
	plane := make([]float64, n+1)
	if w.solver.Solve(plane, p, w.run.Kernels) != nil {
		return nil
	}
	return plane
}
