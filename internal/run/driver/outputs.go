package driver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/vec"
)

// Role says what one of the objective's outputs means.
type Role string

// The roles, which package buplab documents.
const (
	RoleValue       Role = "f"
	RoleResidual    Role = "r"
	RoleAtMostZero  Role = "le"
	RoleAtLeastZero Role = "ge"
	RoleZero        Role = "eq"
	RoleSkip        Role = "skip"
)

const (
	defaultFeasibility = 1e-8
	maxOutputs         = 1_000_000 // so many fit on a journal's line
)

// outputs turns the objective's numbers into outcomes.
type outputs struct {
	roles       []Role // nil while the count of residuals is open
	open        bool   // the first evaluation fixes that count
	residuals   int
	constraints []Role
	feasibility float64
}

func (s *Settings) newOutputs() (outputs, error) {
	o := outputs{roles: s.Outputs, open: s.Residuals, feasibility: valueOr(s.Feasibility, defaultFeasibility)}
	if o.roles == nil && !o.open {
		o.roles = []Role{RoleValue}
	}
	values := 0
	for _, role := range o.roles {
		switch role {
		case RoleValue:
			values++
		case RoleResidual:
			o.residuals++
		case RoleAtMostZero, RoleAtLeastZero, RoleZero:
			o.constraints = append(o.constraints, role)
		case RoleSkip:
		default:
			return o, fmt.Errorf("outputs: %w", option.Unknown("role", string(role), []string{"f", "r", "le", "ge", "eq", "skip"}))
		}
	}
	switch {
	case o.open && o.roles != nil:
		return o, errors.New("residuals and outputs both say what the numbers mean; give one, and mark residuals among the outputs as r")
	case values > 1 || values == 1 && o.residuals > 0:
		return o, errors.New("outputs may hold one value f, or residuals r, but no more")
	case values+o.residuals == 0 && !o.open:
		return o, errors.New("outputs must hold a value f, or residuals r; to look for any feasible point, give 0 as f")
	case !(o.feasibility >= 0 && o.feasibility < math.Inf(1)):
		return o, fmt.Errorf("feasibility must be finite and at least 0, not %v", o.feasibility)
	case s.Feasibility != nil && o.constraints == nil:
		return o, errors.New("feasibility is for outputs that are constraints (le, ge or eq), and there are none")
	}
	return o, nil
}

func (o *outputs) scalar() bool { return !o.open && len(o.roles) == 1 && o.residuals == 0 }

func (o *outputs) leastSquares() bool { return o.open || o.residuals > 0 }

func (o *outputs) equalities() (equal []bool) {
	for _, role := range o.constraints {
		equal = append(equal, role == RoleZero)
	}
	return equal
}

// describe puts the roles in a journal's header.
func (o *outputs) describe(header *journal.Header) {
	switch {
	case o.open:
		header.Outputs = []string{journal.AnyResiduals}
	case !o.scalar():
		for _, role := range o.roles {
			header.Outputs = append(header.Outputs, string(role))
		}
	}
	if o.constraints != nil {
		header.Feasibility = o.feasibility
	}
}

// checkCount refuses another number of outputs than the run has. A program may
// say that it failed with fewer, as with a lone nan.
func (o *outputs) checkCount(numbers []float64) error {
	count := len(numbers)
	switch i := vec.FirstNonFinite(numbers); {
	case count == len(o.roles) && count > 0:
		return nil
	case i >= 0:
		return fmt.Errorf("output %d is %v", i+1, numbers[i])
	case o.roles == nil && count > 0 && count <= maxOutputs:
		o.roles, o.residuals = slices.Repeat([]Role{RoleResidual}, count), count
		return nil
	case o.roles == nil:
		return Fatal(fmt.Errorf("the objective gave %d residuals, but must give from 1 to %d", count, maxOutputs))
	case o.open:
		return Fatal(fmt.Errorf("the objective gave %d residuals, but %d before; the number must not change", count, len(o.roles)))
	case o.scalar():
		return Fatal(fmt.Errorf("the objective gave %d numbers in place of one value; say that they are residuals, or name the outputs", count))
	}
	return Fatal(fmt.Errorf("the objective gave %d numbers, but the outputs name %d", count, len(o.roles)))
}

// read returns the outcome of an evaluation, or why it failed. A value of penalty
// or more counts as a failure.
func (o *outputs) read(numbers []float64, penalty float64) (outcome framework.Outcome, err error) {
	if err := o.checkCount(numbers); err != nil {
		return failed(), err
	}
	if o.residuals > 0 {
		outcome.Residuals = make([]float64, 0, o.residuals)
	}
	for i, v := range numbers {
		switch role := o.roles[i]; {
		case role == RoleSkip:
		case role == RoleValue:
			outcome.Value = v
		case !(math.Abs(v) < absurd):
			return failed(), fmt.Errorf("output %d is %v", i+1, v)
		case role == RoleResidual:
			outcome.Value, outcome.Residuals = outcome.Value+v*v, append(outcome.Residuals, v)
		case role == RoleAtLeastZero:
			outcome.Constraints = append(outcome.Constraints, -v)
		default:
			outcome.Constraints = append(outcome.Constraints, v)
		}
	}
	if violation := o.violation(outcome); violation > o.feasibility {
		outcome.Violation = violation
	}
	if err := checkValue(outcome.Value, penalty); err != nil {
		return failed(), err
	}
	return outcome, nil
}

func failed() framework.Outcome { return framework.Outcome{Value: math.NaN()} }

// violation is that of the outcome before the tolerance is applied.
func (o *outputs) violation(outcome framework.Outcome) (largest float64) {
	for k := range outcome.Constraints {
		largest = max(largest, o.excess(outcome, k))
	}
	return largest
}

// excess is positive if constraint k is broken.
func (o *outputs) excess(outcome framework.Outcome, k int) float64 {
	if o.constraints[k] == RoleZero {
		return math.Abs(outcome.Constraints[k])
	}
	return outcome.Constraints[k]
}

// asGiven returns numbers, one for each constraint, with the user's signs.
func (o *outputs) asGiven(numbers []float64) []float64 {
	given := slices.Clone(numbers)
	for k, v := range given {
		if o.constraints[k] == RoleAtLeastZero {
			given[k] = 0 - v
		}
	}
	return given
}
