package core

import (
	"math"
	"slices"
)

// Space relates solver coordinates to the user's variables. The zero Space
// says that they are the same.
type Space struct {
	// Start is the user's starting point, which gives fixed variables their values.
	Start []float64
	// Free lists the user's variable behind each solver coordinate.
	Free []int
	// Scale holds, for each solver coordinate, the factor that gives the user's
	// variable. Each is a power of two, so converting rounds nothing.
	Scale []float64
	// Log is nil, or says for each solver coordinate whether its product with
	// Scale is instead the logarithm of the variable over its start.
	Log []bool
	// Ties are the variables that linear equalities determine.
	Ties []Tie
}

// Tie is a variable that follows the free ones: it moves from its start by
// Weights[i] times as much as the variable Free[i] does.
type Tie struct {
	Variable int
	Weights  []float64
}

// ToUser returns the user's variables at the solver's point x.
func (s Space) ToUser(x []float64) []float64 {
	if s.Free == nil {
		return slices.Clone(x)
	}
	user := make([]float64, len(s.Start))
	s.WriteUser(user, x)
	return user
}

// WriteUser is [Space.ToUser] into a slice of the length of Start.
func (s Space) WriteUser(user, x []float64) {
	copy(user, s.Start)
	for i, variable := range s.Free {
		if user[variable] = x[i] * s.Scale[i]; s.Log != nil && s.Log[i] {
			user[variable] = s.Start[variable] * math.Exp(user[variable])
		}
	}
	for _, tie := range s.Ties {
		for i, weight := range tie.Weights {
			if weight != 0 {
				user[tie.Variable] += weight * (user[s.Free[i]] - s.Start[s.Free[i]])
			}
		}
	}
}
