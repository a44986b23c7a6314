package sif

import (
	"math"
	"slices"

	"github.com/buplab/buplab"
)

// Outputs returns the problem in the form that [buplab.MinimizeOutputs] takes.
// The objective gives the value, or the residuals if asFit is set and there are
// any. One number follows for each equation, and for each finite side of the
// other constraints: the constraint's value less that side.
func (p *Problem) Outputs(asFit bool) ([]buplab.Role, buplab.VectorObjective) {
	roles, residuals := []buplab.Role{buplab.RoleValue}, 0
	if asFit && p.Residuals > 0 {
		roles, residuals = slices.Repeat([]buplab.Role{buplab.RoleResidual}, p.Residuals), p.Residuals
	}
	type side struct {
		constraint int
		level      float64
	}
	var sides []side
	add := func(role buplab.Role, constraint int, level float64) {
		if !math.IsInf(level, 0) {
			roles, sides = append(roles, role), append(sides, side{constraint, level})
		}
	}
	for i, c := range p.Constraints {
		if c.Lower == c.Upper {
			add(buplab.RoleZero, i, c.Lower)
			continue
		}
		add(buplab.RoleAtLeastZero, i, c.Lower)
		add(buplab.RoleAtMostZero, i, c.Upper)
	}
	count := len(roles)
	return roles, func(x []float64) ([]float64, error) {
		numbers := make([]float64, count+len(p.Constraints))
		outputs, constraints := numbers[:count:count], numbers[count:]
		if f := p.Evaluate(x, outputs[:residuals], constraints); residuals == 0 {
			outputs[0] = f
		}
		for i, s := range sides {
			outputs[count-len(sides)+i] = constraints[s.constraint] - s.level
		}
		return outputs, nil
	}
}
