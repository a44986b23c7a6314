package buplab

import "github.com/buplab/buplab/framework"

// Abilities are those of the method that its parts share.
func (a assembly) Abilities() framework.Abilities {
	can := a.Method.Abilities()
	for _, part := range a.partAbilities() {
		can.Residuals = can.Residuals && part.can.Residuals
		can.Constraints = can.Constraints && part.can.Constraints
		can.Cheap = can.Cheap && part.can.Cheap
		can.Linear = can.Linear && part.can.Linear
	}
	return can
}

// Excuse implements [driver.Excuser].
func (a assembly) Excuse(has func(framework.Abilities) bool) string {
	own := a.Method.Abilities()
	own.Mapped = true
	for _, part := range a.partAbilities() {
		if has(own) && !has(part.can) {
			return part.name
		}
	}
	return ""
}

type partAbility struct {
	name string
	can  framework.Abilities
}

// partAbilities says what each part leaves the method able to do. A part is asked
// only about what it would otherwise get wrong in silence.
func (a assembly) partAbilities() []partAbility {
	all := a.Method.Abilities()
	all.Mapped = true
	prior, repair, subproblem := all, all, all
	if a.parts.Prior != nil {
		claims := claimsOf(a.parts.Prior)
		prior.Residuals, prior.Constraints, prior.Cheap = claims.Residuals, claims.Constraints, claims.Cheap
		prior.Mapped = claims.Mapped || a.config.prior.own == nil
	}
	if a.parts.Repair != nil {
		repair.Linear = claimsOf(a.parts.Repair).Linear
	}
	if _, ok := a.parts.Subproblem.(framework.ConstrainedSolver); !ok && a.parts.Subproblem != nil {
		subproblem.Constraints, subproblem.Linear = false, false
	}
	return []partAbility{
		{"this prior, which describes one value in plain variables", prior},
		{"this repair strategy, which knows only of bounds", repair},
		{"this subproblem solver, which knows only of bounds", subproblem},
	}
}

func claimsOf(part any) framework.Abilities {
	if capable, ok := part.(framework.Capable); ok {
		return capable.Abilities()
	}
	return framework.Abilities{}
}
