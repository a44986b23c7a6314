package framework

import (
	"cmp"
	"math"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

const (
	wallReach = 10.0 // radii within which a bad point says where the wall is
	// The cosine between a step along a wall and the steepest descent, at least.
	leastDownhill = 0.07
	wallRandom    = 0.1 // the size of a step's random part
	wallTries     = 8
)

// hitWall reports whether a trial failed, or met what looks like a penalty: a
// wild value although the trust region is already small.
func (d *descent) hitWall(index int) bool {
	return index == Unusable || d.radius <= d.resolution && d.wild(index)
}

// sidestep follows a step that hit a wall. It tries half as far, which is enough
// if failures come at random, and then a few steps along the wall, each of
// which tells it more about where the wall runs.
func (d *descent) sidestep(failed trialStep) (trialStep, int, error) {
	run := d.run
	step, err := d.stepper.propose(d.model, failed.length/2, run.Box, run.Kernels)
	walls := d.nearbyWalls()
	for try := 0; err == nil && step.decrease > 0 && try <= wallTries; try++ {
		var index int
		if index, err = run.Evaluate(KindTrial, step.point); err != nil || !d.hitWall(index) {
			return step, index, err
		}
		walls = append(walls, d.towards(step.point))
		step = d.stepAlong(d.alongWall(walls), failed.length/2)
	}
	return failed, Unusable, err
}

// towards returns the unit vector from the centre to x.
func (d *descent) towards(x []float64) []float64 {
	direction := make([]float64, len(x))
	vec.Displacement(direction, x, d.model.Center, vec.Distance(x, d.model.Center))
	return direction
}

// nearbyWalls returns the directions to the recent failed and wild points nearby.
func (d *descent) nearbyWalls() (walls [][]float64) {
	run, recent := d.run, 4*d.run.Dim+8
	add := func(x []float64) {
		if away := vec.Distance(x, d.model.Center); away > 0 && away < wallReach*d.radius {
			walls = append(walls, d.towards(x))
		}
	}
	for i := max(0, run.Failures.Len()-recent); i < run.Failures.Len(); i++ {
		add(run.Failures.Point(i))
	}
	for _, index := range d.outliers[max(0, len(d.outliers)-recent):] {
		add(run.History.Point(index))
	}
	return walls
}

// alongWall returns a direction downhill that keeps clear of the given ones.
func (d *descent) alongWall(walls [][]float64) []float64 {
	set, n := d.run.Kernels, d.run.Dim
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
	set.Axpy(-1/math.Sqrt(set.Dot(d.model.Gradient, d.model.Gradient)), d.model.Gradient, downhill)
	for i := range direction {
		// The random part decides where the wall faces the slope squarely.
		direction[i] = downhill[i] + wallRandom*d.run.Rand.NormFloat64()/math.Sqrt(float64(n))
	}
	set.Axpy(-set.Dot(direction, normal)/set.Dot(normal, normal), normal, direction)
	lacking := leastDownhill*math.Sqrt(set.Dot(direction, direction)) - set.Dot(direction, downhill)
	set.Axpy(max(lacking, 0), downhill, direction)
	return direction
}

// stepAlong minimises the model along a direction, within length and the box.
func (d *descent) stepAlong(direction []float64, length float64) trialStep {
	set, model := d.run.Kernels, d.model
	bent := make([]float64, len(direction))
	set.MulVec(bent, model.Hessian, direction)
	multiple := length / math.Sqrt(set.Dot(direction, direction))
	if curvature := set.Dot(bent, direction); curvature > 0 {
		multiple = min(multiple, -set.Dot(model.Gradient, direction)/curvature)
	}
	x := slices.Clone(model.Center)
	set.Axpy(multiple, direction, x)
	d.run.Box.Project(x)
	return trialStep{point: x, length: vec.Distance(x, model.Center), decrease: model.Value - model.At(x)}
}
