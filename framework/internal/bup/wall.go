package bup

import (
	"cmp"
	"math"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/vec"
)

const (
	wallReach = 10.0 // radii within which a bad point says where the wall is
	// The cosine between a step along a wall and the steepest descent, at least.
	leastDownhill = 0.07
	wallRandom    = 0.1 // the size of a step's random part
	wallTries     = 8
)

// wall finds a way on beside a region in which the objective fails.
type wall struct {
	run     *core.Run
	local   *localModel
	stepper *guard.Stepper
}

// hit reports whether a trial failed, or met what looks like a penalty: a
// wild value although the trust region is already small.
func (w wall) hit(index int) bool {
	return index == core.Unusable || w.local.radii.atResolution() && w.local.wild(index)
}

// sidestep follows a step that hit a wall. It tries half as far, which is enough
// if failures come at random, and then a few steps along the wall, each of
// which tells it more about where the wall runs.
func (w wall) sidestep(failed guard.Step) (guard.Step, int, error) {
	run := w.run
	step, err := w.stepper.Propose(w.local.model, failed.Length/2, run.Box, run.Kernels)
	walls := w.nearby()
	for try := 0; err == nil && step.Decrease > 0 && try <= wallTries; try++ {
		var index int
		if index, err = run.Evaluate(core.KindTrial, step.Point); err != nil || !w.hit(index) {
			return step, index, err
		}
		walls = append(walls, w.towards(step.Point))
		step = w.stepAlong(w.along(walls), failed.Length/2)
	}
	return failed, core.Unusable, err
}

// towards returns the unit vector from the centre to x.
func (w wall) towards(x []float64) []float64 {
	direction := make([]float64, len(x))
	vec.Displacement(direction, x, w.local.model.Center, vec.Distance(x, w.local.model.Center))
	return direction
}

// nearby returns the directions to the recent failed and wild points nearby.
func (w wall) nearby() (walls [][]float64) {
	run, recent := w.run, 4*w.run.Dim+8
	add := func(x []float64) {
		if away := vec.Distance(x, w.local.model.Center); away > 0 && away < wallReach*w.local.radii.radius {
			walls = append(walls, w.towards(x))
		}
	}
	for i := max(0, run.Failures.Len()-recent); i < run.Failures.Len(); i++ {
		add(run.Failures.Point(i))
	}
	for _, index := range w.local.window.outliers[max(0, len(w.local.window.outliers)-recent):] {
		add(run.History.Point(index))
	}
	return walls
}

// along returns a direction downhill that keeps clear of the given ones.
func (w wall) along(walls [][]float64) []float64 {
	set, n := w.run.Kernels, w.run.Dim
	// Gilbert's iteration finds the point of their convex hull nearest to zero,
	// which is the normal of the plane that has them furthest to one side.
	normal := slices.Clone(walls[len(walls)-1])
	for step := range 50 {
		worst := slices.MinFunc(walls, func(a, b []float64) int { return cmp.Compare(set.Dot(a, normal), set.Dot(b, normal)) })
		for i := range normal {
			normal[i] += (worst[i] - normal[i]) / float64(step+2)
		}
	}
	downhill, direction := make([]float64, n), make([]float64, n)
	set.Axpy(-1/math.Sqrt(set.Dot(w.local.model.Gradient, w.local.model.Gradient)), w.local.model.Gradient, downhill)
	for i := range direction {
		// The random part decides where the wall faces the slope squarely.
		direction[i] = downhill[i] + wallRandom*w.run.Rand.NormFloat64()/math.Sqrt(float64(n))
	}
	set.Axpy(-set.Dot(direction, normal)/set.Dot(normal, normal), normal, direction)
	lacking := leastDownhill*math.Sqrt(set.Dot(direction, direction)) - set.Dot(direction, downhill)
	set.Axpy(max(lacking, 0), downhill, direction)
	return direction
}

// stepAlong minimises the model along a direction, within length and the box.
func (w wall) stepAlong(direction []float64, length float64) guard.Step {
	set, model := w.run.Kernels, w.local.model
	bent := make([]float64, len(direction))
	set.MulVec(bent, model.Hessian, direction)
	multiple := length / math.Sqrt(set.Dot(direction, direction))
	if curvature := set.Dot(bent, direction); curvature > 0 {
		multiple = min(multiple, -set.Dot(model.Gradient, direction)/curvature)
	}
	x := slices.Clone(model.Center)
	set.Axpy(multiple, direction, x)
	w.run.Box.Project(x)
	return guard.Step{Point: x, Length: vec.Distance(x, model.Center), Decrease: model.Value - model.At(x)}
}
