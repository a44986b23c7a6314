// Package composite finds trust-region steps for an objective that is made of
// several outputs: a sum of squared residuals, or a value under constraints.
//
// It minimises the outputs' predictions themselves, not one quadratic model of
// them, by a few rounds of sequential quadratic programming. Each round is one
// call of the subproblem solver, and costs no evaluation.
package composite

import (
	"math"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	mostRounds = 6
	// The rounds end when one moves the point by less than settledMove of the step,
	// or its quadratic was right to within settledGain of the gain.
	settledMove = 0.02
	settledGain = 0.01
	// A step is decisive if it leaves less than this share of the sum of squares, or
	// of the violation.
	decisiveShare = 0.9
)

// Surface predicts the outputs: the value or the residuals, then the constraints.
type Surface interface {
	// At writes the outputs at x to the first row of dst. If dst has 1 + n rows,
	// row 1 + i gets their derivatives along variable i.
	At(dst kernels.Matrix, x []float64) error
	// Curvature writes to dst the Hessian at x of the outputs' weighted sum.
	Curvature(dst *core.Model, x, weights []float64) error
}

// Step is a point to try. Its Decrease is that of the merit.
type Step struct {
	guard.Step
	// Decisive says that it should take a good share off the sum of squares or the
	// violation. That makes it worth an evaluation, however short it is.
	Decisive bool
}

// Search finds the steps of one run.
type Search struct {
	Merit
	// weights are the derivatives of the Lagrangian by each output, as the last
	// round left them: 1 or twice the residuals, and then the multipliers.
	weights []float64

	run       *core.Run
	surface   Surface
	residuals int // or zero, for a value
	first     int // where the constraints begin among the outputs
	program   program

	center             []float64
	central, local, at kernels.Matrix // the surface with slopes at the centre and elsewhere, and without
	model, curved      *core.Model
	x, best, refused   []float64
	work               []float64
}

// New returns a search of the surface, whose objective has that many residuals.
func New(run *core.Run, solver core.SubproblemSolver, surface Surface, residuals int) *Search {
	n, first := run.Dim, max(residuals, 1)
	outputs := first + len(run.Equalities)
	s := &Search{
		Merit: Merit{equalities: run.Equalities}, weights: make([]float64, outputs),
		run: run, surface: surface, residuals: residuals, first: first,
		central: kernels.NewMatrix(1+n, outputs), local: kernels.NewMatrix(1+n, outputs), at: kernels.NewMatrix(1, outputs),
		model: core.NewModel(n), curved: core.NewModel(n),
	}
	s.program = newProgram(run, solver, &s.Merit)
	s.Reset()
	return s
}

// Reset forgets the multipliers and the merit, for a new descent.
func (s *Search) Reset() {
	clear(s.weights)
	if s.residuals == 0 {
		s.weights[0] = 1
	}
	s.reset()
}

// Predict returns the surface's outcome at x, which lasts until the next call.
func (s *Search) Predict(x []float64) (core.Outcome, error) {
	err := s.surface.At(s.at, x)
	return s.outcome(s.at.Row(0)), err
}

func (s *Search) outcome(outputs []float64) core.Outcome {
	o := core.Outcome{Value: outputs[0], Constraints: outputs[s.first:]}
	if s.residuals > 0 {
		o.Residuals = outputs[:s.residuals]
		o.Value = s.run.Kernels.Dot(o.Residuals, o.Residuals)
	}
	return o
}

// Center moves the trust region, and makes model the objective's value there with
// the slope and curvature of the Lagrangian.
func (s *Search) Center(model *core.Model, center []float64) error {
	s.center = append(s.center[:0], center...)
	if err := s.surface.At(s.central, center); err != nil {
		return err
	}
	s.weigh(s.constraintSlopes(s.central), s.central.Row(0)[s.first:])
	s.CentralWeights()
	if err := s.expand(s.model, s.central, center); err != nil {
		return err
	}
	model.CopyFrom(s.model)
	s.steepness = math.Sqrt(s.run.Kernels.Dot(model.Gradient, model.Gradient))
	if len(s.equalities) > 0 {
		s.work = vec.Resized(s.work, len(center))
		s.run.Kernels.MulVec(s.work, s.constraintSlopes(s.central), s.Multipliers())
		s.run.Kernels.Axpy(1, s.work, model.Gradient)
	}
	return nil
}

// CentralWeights returns the derivatives of the Lagrangian by each output, at the centre.
func (s *Search) CentralWeights() []float64 {
	for j, residual := range s.central.Row(0)[:s.residuals] {
		s.weights[j] = 2 * residual
	}
	return s.weights
}

// Multipliers returns those of the constraints.
func (s *Search) Multipliers() []float64 { return s.weights[s.first:] }

// Information returns JᵀJ for the residuals' Jacobian at the centre.
func (s *Search) Information() kernels.Matrix {
	n := s.run.Dim
	information := kernels.NewMatrix(n, n)
	s.run.Kernels.Schur(information, s.central.View(1, 0, n, s.residuals), nil)
	information.MirrorUpper()
	return information
}

func (s *Search) constraintSlopes(surface kernels.Matrix) kernels.Matrix {
	return surface.View(1, s.first, s.run.Dim, len(s.equalities))
}

// expand makes model the objective's value and slope at x, with the Lagrangian's
// curvature. For residuals that is Gauss and Newton's 2JᵀJ and the rest.
func (s *Search) expand(model *core.Model, surface kernels.Matrix, x []float64) error {
	set, n := s.run.Kernels, len(x)
	copy(model.Center, x)
	model.Value = s.outcome(surface.Row(0)).Value
	if s.residuals > 0 {
		slopes := surface.View(1, 0, n, s.residuals)
		set.MulVec(model.Gradient, slopes, surface.Row(0))
		set.Schur(model.Hessian, slopes, nil)
		model.Hessian.MirrorUpper()
		vec.Scale(model.Gradient, 2)
		vec.Scale(model.Hessian.Data, 2)
	} else {
		for i := range n {
			model.Gradient[i] = surface.At(1+i, 0)
		}
		model.Hessian.Zero()
	}
	if set.Dot(s.weights, s.weights) != 0 {
		if err := s.surface.Curvature(s.curved, x, s.weights); err != nil {
			return err
		}
		set.Axpy(1, s.curved.Hessian.Data, model.Hessian.Data)
	}
	if vec.FirstNonFinite(model.Gradient) >= 0 || vec.FirstNonFinite(model.Hessian.Data) >= 0 {
		return ErrOverflow
	}
	return nil
}

// Propose minimises the predicted merit within radius of the centre, and behind
// the fence, which is one more linear constraint or none. A round may
// raise it once, since the next then corrects for the curve that it overshot.
func (s *Search) Propose(radius float64, fence core.Linear) (Step, error) {
	s.program.fence = fence
	s.x, s.best, s.refused = append(s.x[:0], s.center...), append(s.best[:0], s.center...), s.refused[:0]
	start := s.split(s.outcome(s.central.Row(0)))
	lowest, surface := start, s.central
	clear(s.weights[:s.residuals])
	for round := range mostRounds {
		if round > 0 {
			if surface = s.local; s.surface.At(surface, s.x) != nil {
				break
			}
		}
		if s.expand(s.model, surface, s.x) != nil {
			break
		}
		target, expected, err := s.round(surface, radius)
		if err != nil {
			return Step{}, err
		}
		s.raisePenalty(round == 0, start, expected, s.Multipliers())
		moved := vec.Distance(target, s.x)
		copy(s.x, target)
		found := s.termsAt(s.x)
		if !(s.value(found) < s.value(lowest)) {
			if len(s.refused) > 0 {
				break
			}
			s.refused = append(s.refused, s.x...)
			continue
		}
		lowest, s.refused = found, s.refused[:0]
		if copy(s.best, s.x); moved <= settledMove*vec.Distance(s.x, s.center) || s.asExpected(start, expected, found) {
			break
		}
	}
	lowest = s.backtrack(lowest)
	fits := s.residuals > 0 && start.violation == 0 && lowest.objective < decisiveShare*start.objective
	mends := lowest.violation < decisiveShare*start.violation
	step := guard.Step{Point: s.best, Length: vec.Distance(s.best, s.center), Decrease: s.value(start) - s.value(lowest)}
	return Step{Step: step, Decisive: fits || mends}, nil
}

// round solves the quadratic program of s.model and the surface at s.x. It returns
// the solution and what the program expects there, and renews the weights.
func (s *Search) round(surface kernels.Matrix, radius float64) (target []float64, expected terms, err error) {
	set := s.run.Kernels
	s.program.linearize(s.center, s.x, surface.Row(0)[s.first:], s.constraintSlopes(surface))
	if target, err = s.program.solve(s.model, radius, s.Multipliers()); err != nil {
		return nil, expected, err
	}
	if s.residuals > 0 {
		s.work = vec.Resized(s.work, len(target))
		vec.Displacement(s.work, target, s.x, 1)
		weights := s.weights[:s.residuals]
		set.MulVecT(weights, surface.View(1, 0, len(target), s.residuals), s.work)
		set.Axpy(1, surface.Row(0)[:s.residuals], weights)
		vec.Scale(weights, 2)
	}
	return target, terms{s.model.At(target), s.program.violationAt(target)}, nil
}

func (s *Search) termsAt(x []float64) terms {
	outcome, err := s.Predict(x)
	if err != nil {
		return terms{objective: math.Inf(1)}
	}
	return s.split(outcome)
}

// asExpected reports whether another round would have little to correct.
func (s *Search) asExpected(start, expected, found terms) bool {
	matters := s.value(start) - s.value(found)
	if s.residuals > 0 {
		matters = min(matters, found.objective)
	}
	return math.Abs(found.objective-expected.objective) <= settledGain*matters &&
		found.violation-expected.violation <= settledGain*settledGain*start.violation
}

// backtrack looks between the best point and the one that was refused after it.
func (s *Search) backtrack(lowest terms) terms {
	for try := 0; len(s.refused) > 0 && try < 8; try++ {
		for i, x := range s.best {
			s.refused[i] = x + (s.refused[i]-x)/2
		}
		s.run.Project(s.refused)
		if found := s.termsAt(s.refused); s.value(found) < s.value(lowest) {
			copy(s.best, s.refused)
			return found
		}
	}
	return lowest
}

// Mend returns the point within radius of the centre that comes nearest to meeting
// the linearised constraints, whatever the objective is there.
func (s *Search) Mend(radius float64) ([]float64, error) {
	s.program.fence = core.Linear{}
	s.program.linearize(s.center, s.center, s.central.Row(0)[s.first:], s.constraintSlopes(s.central))
	err := s.program.relax(radius)
	return s.program.normalPoint(), err
}
