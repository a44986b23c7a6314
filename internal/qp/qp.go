// Package qp solves small dense convex quadratic programs, by the dual active-set
// method of Goldfarb and Idnani (Math. Programming 27, 1983). It begins at the
// unconstrained minimiser and adds one violated constraint at a time, so it needs
// no feasible start, and dependent constraints never enter together.
package qp

import (
	"errors"
	"math"
	"slices"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// The reasons for which a program has no solution.
var (
	ErrInfeasible = errors.New("the constraints contradict each other")
	ErrNotConvex  = errors.New("the Hessian is not positive definite")
)

const (
	// slack is the violation that rounding excuses, relative to the terms of a constraint.
	slack = 1e-14
	// A constraint depends on the active ones if the sine of its angle to them is below this.
	dependentSine = 1e-11
	// One that nearly does, and is violated by no more than dependentSlack, is taken to hold.
	nearlyDependentSine = 1e-7
	dependentSlack      = 1e-9
)

// Problem is: minimise Gradientᵀx + ½xᵀ(Hessian + Shift·I)x, subject to
// Lower ≤ Rows·x ≤ Upper and BoxLower ≤ x ≤ BoxUpper. Sides may be infinite, or
// equal. A Hessian without rows is zero, and a nil box bounds nothing.
type Problem struct {
	Hessian            kernels.Matrix
	Shift              float64
	Gradient           []float64
	Rows               kernels.Matrix
	Lower, Upper       []float64
	BoxLower, BoxUpper []float64
}

// sides returns the limits of constraint k. The box's come after the rows.
func (p *Problem) sides(k int) (lower, upper float64) {
	if k < p.Rows.Rows {
		return p.Lower[k], p.Upper[k]
	}
	return p.BoxLower[k-p.Rows.Rows], p.BoxUpper[k-p.Rows.Rows]
}

// member is an active constraint, written as sign·aᵀx ≤ sign·limit.
type member struct {
	index      int
	sign       float64
	multiplier float64
	equality   bool
}

// Solver holds the scratch for one problem at a time.
type Solver struct {
	kernels *kernels.Set
	problem *Problem
	factors factors
	active  []member
	settled []bool // by constraint: it is active, or follows from those that are

	norms, values, normal, primal, dual []float64
}

// Solve writes the minimiser to x.
func (s *Solver) Solve(x []float64, p *Problem, set *kernels.Set) error {
	n, m := len(x), p.Rows.Rows
	s.kernels, s.problem, s.active = set, p, s.active[:0]
	if !s.factors.start(p, n, set) {
		return ErrNotConvex
	}
	s.settled = vec.Resized(s.settled, m+len(p.BoxLower))
	clear(s.settled)
	s.norms, s.values = vec.Resized(s.norms, m), vec.Resized(s.values, m)
	s.normal, s.primal, s.dual = vec.Resized(s.normal, n), vec.Resized(s.primal, n), vec.Resized(s.dual, n)
	for k := range m {
		s.norms[k] = math.Sqrt(set.Dot(p.Rows.Row(k), p.Rows.Row(k)))
	}
	s.factors.directions(x, s.dual, p.Gradient)
	vec.Scale(x, -1)
	// Without rounding the method ends by itself, and almost always within 2n additions.
	for range 20 * (n + 5) {
		entering, excess := s.mostViolated(x)
		if excess == 0 {
			s.polish(x)
			return nil
		}
		if !s.enforce(x, entering, excess) {
			break
		}
	}
	return ErrInfeasible
}

// polish puts x back on the active constraints. A long way from the unconstrained
// minimiser leaves it off them by more than its own rounding.
func (s *Solver) polish(x []float64) {
	for j, a := range s.active {
		value, _ := s.measure(a.index, x)
		lower, upper := s.problem.sides(a.index)
		if s.dual[j] = value - upper; a.sign < 0 {
			s.dual[j] = lower - value
		}
	}
	s.factors.move(s.primal, s.dual)
	s.kernels.Axpy(-1, s.primal, x)
}

// mostViolated returns the constraint that x is furthest from, and by how much
// its value exceeds its limit. That is zero if all hold.
func (s *Solver) mostViolated(x []float64) (worst member, excess float64) {
	p, length, furthest := s.problem, math.Sqrt(s.kernels.Dot(x, x)), 0.0
	if p.Rows.Rows > 0 {
		s.kernels.MulVec(s.values, p.Rows, x)
	}
	for k, settled := range s.settled {
		if settled {
			continue
		}
		value, norm := s.measure(k, x)
		lower, upper := p.sides(k)
		over, sign := value-upper, 1.0
		if lower-value > over {
			over, sign = lower-value, -1
		}
		if over > slack*norm*length && over > furthest*norm {
			worst, excess, furthest = member{index: k, sign: sign, equality: lower == upper}, over, over/norm
		}
	}
	return worst, excess
}

// measure returns the value of constraint k at x, and the length of its normal.
func (s *Solver) measure(k int, x []float64) (value, norm float64) {
	if k < len(s.values) {
		return s.values[k], s.norms[k]
	}
	return x[k-len(s.values)], 1
}

// enforce moves x until the entering constraint holds, and drops each active one
// whose multiplier reaches zero on the way. It reports whether that was possible.
func (s *Solver) enforce(x []float64, entering member, excess float64) bool {
	clear(s.normal)
	if rows := s.problem.Rows; entering.index < rows.Rows {
		s.kernels.Axpy(entering.sign, rows.Row(entering.index), s.normal)
	} else {
		s.normal[entering.index-rows.Rows] = entering.sign
	}
	for {
		rate, sine := s.factors.directions(s.primal, s.dual, s.normal)
		slight := excess <= dependentSlack*math.Sqrt(s.kernels.Dot(s.normal, s.normal)*s.kernels.Dot(x, x))
		if slight && !(sine > nearlyDependentSine) && entering.multiplier == 0 {
			s.settled[entering.index] = true
			return true
		}
		step, leaving, dependent := excess/rate, -1, !(sine > dependentSine)
		if dependent {
			step = math.Inf(1)
		}
		for j, a := range s.active {
			if !a.equality && s.dual[j] > 0 && a.multiplier < step*s.dual[j] {
				step, leaving = a.multiplier/s.dual[j], j
			}
		}
		if !(step <= math.MaxFloat64) {
			return false
		}
		for j := range s.active {
			s.active[j].multiplier -= step * s.dual[j]
		}
		entering.multiplier += step
		if !dependent {
			s.kernels.Axpy(-step, s.primal, x)
			excess -= step * rate
		}
		if leaving < 0 {
			s.factors.add()
			s.active, s.settled[entering.index] = append(s.active, entering), true
			return true
		}
		s.drop(leaving)
	}
}

func (s *Solver) drop(place int) {
	s.factors.remove(place)
	s.active = slices.Delete(s.active, place, place+1)
	clear(s.settled)
	for _, a := range s.active {
		s.settled[a.index] = true
	}
}

// Multipliers writes the last solution's λ for each row and then, as far as dst
// reaches, for each variable's bounds. The objective's slope plus Σ λₖaₖ is zero,
// so λₖ is positive at an upper side and negative at a lower.
func (s *Solver) Multipliers(dst []float64) {
	clear(dst)
	for _, a := range s.active {
		if a.index < len(dst) {
			dst[a.index] = a.sign * a.multiplier
		}
	}
}

// Shrinkage returns −½ d‖x‖²/dShift at the last solution x, while the same
// constraints stay active.
func (s *Solver) Shrinkage(x []float64) float64 {
	rate, _ := s.factors.directions(s.primal, s.dual, x)
	return rate
}
