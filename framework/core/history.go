package core

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// History is the data set 𝒟 of the paper: every evaluation that gave a usable
// value, oldest first. It only grows, so an index names a point for good.
type History struct {
	dim    int
	points []float64
	values []float64
	// outcomes is empty until an evaluation gives more than a value.
	outcomes []Outcome
}

// NewHistory returns an empty history of points with dim coordinates.
func NewHistory(dim int) *History {
	return &History{dim: dim}
}

// Len returns the number of points.
func (h *History) Len() int { return len(h.values) }

// Point returns the coordinates of point i, which must not be changed.
func (h *History) Point(i int) []float64 {
	return h.points[i*h.dim : (i+1)*h.dim : (i+1)*h.dim]
}

// Value returns the objective's value at point i.
func (h *History) Value(i int) float64 { return h.values[i] }

// Outcome returns all that the evaluation of point i gave.
func (h *History) Outcome(i int) Outcome {
	if i < len(h.outcomes) {
		return h.outcomes[i]
	}
	return Outcome{Value: h.values[i]}
}

// Better reports whether point i is better than point j, by [Outcome.Better].
func (h *History) Better(i, j int) bool { return h.Outcome(i).Better(h.Outcome(j)) }

// Append stores a copy of x with its value, and returns its index. During a
// run only the driver calls it.
func (h *History) Append(x []float64, value float64) int {
	if len(h.points)+h.dim > cap(h.points) {
		// Doubling copies far less than the runtime's own growth does.
		h.points = slices.Grow(h.points, max(len(h.points), 16*h.dim))
	}
	h.points = append(h.points, x[:h.dim]...)
	h.values = append(h.values, value)
	return len(h.values) - 1
}

// AppendOutcome is [History.Append] for a whole outcome, whose slices it keeps.
func (h *History) AppendOutcome(x []float64, outcome Outcome) int {
	if outcome.Residuals != nil || outcome.Constraints != nil {
		for len(h.outcomes) < h.Len() {
			h.outcomes = append(h.outcomes, h.Outcome(len(h.outcomes)))
		}
		h.outcomes = append(h.outcomes, outcome)
	}
	return h.Append(x, outcome.Value)
}

// Rescaled returns a copy in which each coordinate is divided by its factor.
func (h *History) Rescaled(factors []float64) *History {
	points := make([]float64, len(h.points), cap(h.points))
	for i := range h.Len() {
		floats.DivTo(points[i*h.dim:(i+1)*h.dim], h.Point(i), factors)
	}
	return &History{dim: h.dim, points: points, values: slices.Clone(h.values), outcomes: slices.Clone(h.outcomes)}
}

// ForgetResiduals frees the residuals of point i. A method calls it for points
// that it has done with, when there are too many to keep.
func (h *History) ForgetResiduals(i int) {
	if i < len(h.outcomes) {
		h.outcomes[i].Residuals = nil
	}
}
