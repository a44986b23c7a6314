package core

import "cmp"

// Outcome is what one evaluation gives. Its slices must not be changed.
type Outcome struct {
	// Value is the objective's value. With residuals it is the sum of their squares.
	Value     float64
	Residuals []float64
	// Constraints holds values that should be at most zero, or zero where
	// [Run.Equalities] says so.
	Constraints []float64
	// Violation is the most by which a constraint is broken, or zero if that is
	// within [Run.Feasibility].
	Violation float64
}

// Compare is negative if o is better than other, and positive if it is worse.
// It is the one ordering of evaluations: the lesser violation is better, and
// then the lower value.
func (o Outcome) Compare(other Outcome) int {
	return cmp.Or(cmp.Compare(o.Violation, other.Violation), cmp.Compare(o.Value, other.Value))
}

// Better reports whether o comes strictly before other in [Outcome.Compare].
func (o Outcome) Better(other Outcome) bool { return o.Compare(other) < 0 }

// Lowered returns o with its value lowered by margin. To be better than that is
// to be better than o by the margin.
func (o Outcome) Lowered(margin float64) Outcome {
	o.Value -= margin
	return o
}
