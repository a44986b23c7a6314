package core

import "cmp"

// Outcome is what one evaluation gives.
type Outcome struct {
	// Value is the objective's value.
	Value float64
}

// Compare is negative if o is better than other, and positive if it is worse.
// It is the one ordering of evaluations: the lower value is better.
func (o Outcome) Compare(other Outcome) int {
	return cmp.Compare(o.Value, other.Value)
}

// Better reports whether o comes strictly before other in [Outcome.Compare].
func (o Outcome) Better(other Outcome) bool { return o.Compare(other) < 0 }

// Lowered returns o with its value lowered by margin. To be better than that is
// to be better than o by the margin.
func (o Outcome) Lowered(margin float64) Outcome {
	o.Value -= margin
	return o
}
