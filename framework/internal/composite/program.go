package composite

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	// Mending the constraints may use this share of the radius, which leaves the
	// objective some.
	normalShare = 0.95
	// A constraint that is expected to stay active gets this many times the model's
	// curvature across it.
	stiffening = 10.0
	// A multiplier is at most this many times the objective's slope. Far from the
	// constraints, it and the curvature that it weighs would feed each other.
	mostMultiplier = 1e8
)

// program is one round's quadratic program in the step from the centre. It is
// solved in two parts, after Byrd and Omojokun: a normal step finds how nearly the
// constraints can be met, and the full step minimises the model while it does as well.
type program struct {
	run     *core.Run
	merit   *Merit
	stepper guard.Stepper
	count   int // of the constraints that are outputs; the known ones follow them

	center []float64
	fence  core.Linear
	// limits are those on the step, with each output's row times its scale. The
	// outputs' sides start as their targets, and are then relaxed.
	limits      core.Linear
	targets     []float64
	multipliers []float64

	model          *core.Model
	nearest        qp.Solver
	normal, excess []float64
	work           []float64
	scratch        kernels.Matrix
}

func newProgram(run *core.Run, solver core.SubproblemSolver, merit *Merit) program {
	n, count := run.Dim, len(run.Equalities)
	return program{
		run: run, merit: merit, stepper: guard.Stepper{Solver: solver}, count: count, model: core.NewModel(n),
		targets: make([]float64, count), excess: make([]float64, count), normal: make([]float64, n), work: make([]float64, n),
	}
}

// linearize takes up the constraints' values at x and their slopes, as columns.
func (p *program) linearize(center, x, values []float64, slopes kernels.Matrix) {
	set, known, limits := p.run.Kernels, p.run.Linear, &p.limits
	total := p.count + known.Len() + p.fence.Len()
	p.center = center
	limits.Rows.Resize(total, len(x))
	limits.Lower, limits.Upper = vec.Resized(limits.Lower, total), vec.Resized(limits.Upper, total)
	if len(p.multipliers) != total {
		p.multipliers = append(p.multipliers, make([]float64, total)...)[:total]
	}
	vec.Displacement(p.work, x, center, 1)
	for k, scale := range p.merit.scales {
		row := limits.Rows.Row(k)
		for i := range row {
			row[i] = scale * slopes.Data[i*slopes.Stride+k]
		}
		p.targets[k] = set.Dot(row, p.work) - scale*values[k]
		if limits.Lower[k], limits.Upper[k] = math.Inf(-1), p.targets[k]; p.merit.equalities[k] {
			limits.Lower[k] = p.targets[k]
		}
	}
	next := p.count
	for _, linear := range [...]core.Linear{known, p.fence} {
		for k := range linear.Len() {
			value := set.Dot(linear.Rows.Row(k), center)
			copy(limits.Rows.Row(next), linear.Rows.Row(k))
			limits.Lower[next], limits.Upper[next] = min(linear.Lower[k]-value, 0), max(linear.Upper[k]-value, 0)
			next++
		}
	}
}

// violationAt returns the violation of the linearised constraints at x.
func (p *program) violationAt(x []float64) float64 {
	vec.Displacement(p.work, x, p.center, 1)
	return p.violation(p.work)
}

// violation is violationAt for a step. It leaves what is broken in p.excess.
func (p *program) violation(step []float64) float64 {
	p.run.Kernels.MulVec(p.excess, p.limits.Rows.View(0, 0, p.count, len(step)), step)
	for k, target := range p.targets {
		if p.excess[k] -= target; !p.merit.equalities[k] {
			p.excess[k] = max(p.excess[k], 0)
		}
	}
	return math.Sqrt(p.run.Kernels.Dot(p.excess, p.excess))
}

// solve returns the point that minimises objective, and renews the outputs' multipliers.
func (p *program) solve(objective *core.Model, radius float64, multipliers []float64) ([]float64, error) {
	run := p.run
	if err := p.relax(normalShare * radius); err != nil {
		return nil, err
	}
	p.moveToCenter(objective)
	if p.limits.Len() == 0 {
		step, err := p.stepper.Propose(p.model, radius, run.Box, run.Kernels)
		return step.Point, err
	}
	p.stiffen(objective.Center)
	point, err := p.stepper.ProposeWithin(run, p.model, radius, p.limits, p.multipliers)
	if point == nil && err == nil {
		return p.normalPoint(), nil
	}
	most := mostMultiplier * math.Sqrt(run.Kernels.Dot(objective.Gradient, objective.Gradient))
	for k, scale := range p.merit.scales {
		multipliers[k] = scale * min(max(p.multipliers[k], -most), most)
	}
	return point, err
}

// normalPoint returns where the normal step ends, until the next round.
func (p *program) normalPoint() []float64 {
	point := p.model.Center
	copy(point, p.center)
	p.run.Kernels.Axpy(1, p.normal, point)
	p.run.Project(point)
	return point
}

// moveToCenter makes p.model the same quadratic, expanded at the centre.
func (p *program) moveToCenter(objective *core.Model) {
	p.model.CopyFrom(objective)
	vec.Displacement(p.work, p.center, objective.Center, 1)
	p.run.Kernels.MulVec(p.model.Gradient, objective.Hessian, p.work)
	p.run.Kernels.Axpy(1, objective.Gradient, p.model.Gradient)
	copy(p.model.Center, p.center)
}

// stiffen adds to a model that is not convex the squared distances from the
// constraints and bounds that were active at x. While they stay so, that changes
// neither step nor multipliers, and the solver need not damp the step to be convex.
func (p *program) stiffen(x []float64) {
	set, model, n := p.run.Kernels, p.model, len(x)
	p.scratch.Resize(n, n)
	p.scratch.CopyFrom(model.Hessian)
	if set.Cholesky(p.scratch) {
		return
	}
	stiffness := stiffening * math.Sqrt(set.Dot(model.Hessian.Data, model.Hessian.Data))
	slope := p.work // of the Lagrangian
	set.MulVecT(slope, p.limits.Rows, p.multipliers)
	set.Axpy(1, model.Gradient, slope)
	for k, multiplier := range p.multipliers {
		side, row := p.limits.Upper[k], p.limits.Rows.Row(k)
		if multiplier < 0 {
			side = p.limits.Lower[k]
		}
		if squared := set.Dot(row, row); squared > 0 && !math.IsInf(side, 0) && (multiplier != 0 || p.limits.Lower[k] == side) {
			addSquare(model, row, side, stiffness/squared, set)
		}
	}
	for i, lower := range p.run.Box.Lower {
		if x[i] == lower && slope[i] > 0 || x[i] == p.run.Box.Upper[i] && slope[i] < 0 {
			model.Hessian.Row(i)[i] += stiffness
			model.Gradient[i] -= stiffness * (x[i] - p.center[i])
		}
	}
}

// addSquare adds ½·weight·(row·s − target)² to model, apart from a constant.
func addSquare(model *core.Model, row []float64, target, weight float64, set *kernels.Set) {
	set.Axpy(-weight*target, row, model.Gradient)
	for i, entry := range row {
		set.Axpy(weight*entry, row, model.Hessian.Row(i))
	}
}

// relax finds the normal step, and loosens each constraint to what that reaches.
func (p *program) relax(radius float64) error {
	clear(p.normal)
	if p.violation(p.normal) == 0 || p.reachable(radius) {
		return nil
	}
	if err := p.leastViolation(radius); err != nil {
		return err
	}
	p.violation(p.normal)
	for k, excess := range p.excess {
		// The margin keeps rounding from making the loosened constraints contradict.
		excess *= 1 + 1e-9
		p.limits.Lower[k], p.limits.Upper[k] = p.limits.Lower[k]+min(excess, 0), p.limits.Upper[k]+max(excess, 0)
	}
	return nil
}

// reachable reports whether a step within radius meets all the constraints, and
// leaves the shortest in p.normal.
func (p *program) reachable(radius float64) bool {
	set, box := p.run.Kernels, p.stepper.StepBox(p.run.Box, p.center)
	clear(p.work)
	shortest := qp.Problem{
		Shift: 1, Gradient: p.work, Rows: p.limits.Rows, Lower: p.limits.Lower, Upper: p.limits.Upper,
		BoxLower: box.Lower, BoxUpper: box.Upper,
	}
	return p.nearest.Solve(p.normal, &shortest, set) == nil && set.Dot(p.normal, p.normal) <= radius*radius
}

// leastViolation minimises the violation within radius. That is a least-squares
// problem in whichever constraints are broken, so it repeats until those stay the same.
func (p *program) leastViolation(radius float64) error {
	run, set, n := p.run, p.run.Kernels, p.run.Dim
	known := core.Linear{Rows: p.limits.Rows.View(p.count, 0, p.limits.Len()-p.count, n), Lower: p.limits.Lower[p.count:], Upper: p.limits.Upper[p.count:]}
	clear(p.normal)
	for range 6 {
		before := p.violation(p.normal)
		p.modelBroken(before / radius)
		point, err := p.stepper.ProposeWithin(run, p.model, radius, known, p.multipliers[p.count:])
		if point == nil {
			return err
		}
		vec.Displacement(p.work, point, p.center, 1)
		after := p.violation(p.work)
		for try := 0; after >= before && try < 10; try++ {
			set.Axpy(1, p.normal, p.work)
			vec.Scale(p.work, 0.5)
			after = p.violation(p.work)
		}
		if after < before {
			copy(p.normal, p.work)
		}
		if after > 0.99*before || after == 0 {
			break
		}
	}
	return nil
}

// modelBroken makes p.model half the squared violation of the equalities, and of
// the inequalities that p.excess shows broken. A slight ridge, in proportion to
// slope², keeps the step from moving where that gains nothing.
func (p *program) modelBroken(slope float64) {
	copy(p.model.Center, p.center)
	clear(p.model.Gradient)
	p.model.Hessian.Zero()
	for k, excess := range p.excess {
		if excess != 0 || p.merit.equalities[k] {
			addSquare(p.model, p.limits.Rows.Row(k), p.targets[k], 1, p.run.Kernels)
		}
	}
	for i := range p.center {
		p.model.Hessian.Row(i)[i] += 1e-8 * min(slope*slope, 1)
	}
}
