package trial

import (
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab"
)

// roles say what each of an objective's outputs means.
type roles []buplab.Role

// measure returns the value, and the largest violation of a constraint.
func (r roles) measure(outputs []float64) (f, violation float64) {
	for i, v := range outputs {
		switch r[i] {
		case buplab.RoleValue:
			f = v
		case buplab.RoleResidual:
			f += v * v
		case buplab.RoleAtMostZero:
			violation = max(violation, v)
		case buplab.RoleAtLeastZero:
			violation = max(violation, -v)
		case buplab.RoleZero:
			violation = max(violation, math.Abs(v))
		}
	}
	return f, violation
}

// finite passes on an objective's answer, with NaN for every output unless all is well.
func (r roles) finite(outputs []float64, err error) ([]float64, error) {
	if err == nil && len(outputs) != len(r) {
		err = fmt.Errorf("the objective gave %d numbers, but the outputs name %d", len(outputs), len(r))
	}
	if err == nil {
		if f, violation := r.measure(outputs); math.IsNaN(f) || math.IsInf(f, 0) {
			err = fmt.Errorf("the value is %v", f)
		} else if !(violation < math.Inf(1)) {
			err = fmt.Errorf("the violation of a constraint is %v", violation)
		}
	}
	if err != nil {
		return slices.Repeat([]float64{math.NaN()}, len(r)), err
	}
	return outputs, nil
}

// summed returns the roles with the value in place of any residuals, and the
// function that turns outputs into that form.
func (r roles) summed() (roles, func(outputs []float64) []float64) {
	if !slices.Contains(r, buplab.RoleResidual) {
		return r, func(outputs []float64) []float64 { return outputs }
	}
	others := slices.DeleteFunc(slices.Clone(r), func(role buplab.Role) bool { return role == buplab.RoleResidual })
	return append(roles{buplab.RoleValue}, others...), func(outputs []float64) []float64 {
		f, _ := r.measure(outputs)
		summed := []float64{f}
		for i, v := range outputs {
			if r[i] != buplab.RoleResidual {
				summed = append(summed, v)
			}
		}
		return summed
	}
}

// isObjective tells the value and the residuals from the constraints.
func isObjective(role buplab.Role) bool {
	return role == buplab.RoleValue || role == buplab.RoleResidual
}
