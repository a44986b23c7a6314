package buplab

import "github.com/buplab/buplab/internal/run/driver"

// This file holds the options that say what the variables and outputs are.

// Role says what one of the numbers from a [VectorObjective] means.
type Role string

// The roles. A run has one value or some residuals, and any number of the rest.
const (
	RoleValue       = Role(driver.RoleValue)       // "f": the value to minimise
	RoleResidual    = Role(driver.RoleResidual)    // "r": the value is the sum of the squares of these
	RoleAtMostZero  = Role(driver.RoleAtMostZero)  // "le": a constraint, met at or below zero
	RoleAtLeastZero = Role(driver.RoleAtLeastZero) // "ge": a constraint, met at or above zero
	RoleZero        = Role(driver.RoleZero)        // "eq": a constraint, met at zero
	RoleSkip        = Role(driver.RoleSkip)        // "skip": kept in the journal, and otherwise ignored
)

// WithOutputs gives the role of each number from a [VectorObjective]. The start
// need not meet the constraints, and the objective is also called where they are
// broken.
func WithOutputs(roles ...Role) Option {
	return func(c *config) {
		c.settings.Outputs = make([]driver.Role, len(roles))
		for i, role := range roles {
			c.settings.Outputs[i] = driver.Role(role)
		}
	}
}

// WithResiduals says that every number from a [VectorObjective] is a residual.
func WithResiduals() Option {
	return func(c *config) { c.settings.Residuals = true }
}

// WithFeasibility sets the largest violation of a constraint among the outputs
// that counts as none. The default is 1e-8.
func WithFeasibility(violation float64) Option {
	return func(c *config) { c.settings.Feasibility = &violation }
}

// LinearConstraint says that Lower ≤ Σ Coefficients[i]·x[i] ≤ Upper. Give an
// infinity for a side that is open, and equal sides for an equality.
type LinearConstraint struct {
	Coefficients []float64
	Lower, Upper float64
}

// WithLinear adds constraints that are known without evaluating. No point breaks
// them by more than rounding, and a start that does is moved, with a warning.
func WithLinear(constraints ...LinearConstraint) Option {
	return func(c *config) {
		for _, constraint := range constraints {
			c.settings.Linear = append(c.settings.Linear, driver.LinearConstraint(constraint))
		}
	}
}

// WithLog searches these variables, counted from zero, on a logarithmic scale.
// Each must start above zero, and stays so. Its radius and scale are then in
// units of its natural logarithm.
func WithLog(variables ...int) Option {
	return func(c *config) { c.settings.Log = variables }
}

// WithNames names the variables, for messages and the journal.
func WithNames(names []string) Option {
	return func(c *config) { c.settings.Names = names }
}
