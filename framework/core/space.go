package core

import "slices"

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
}

// ToUser returns the user's variables at the solver's point x.
func (s Space) ToUser(x []float64) []float64 {
	if s.Free == nil {
		return slices.Clone(x)
	}
	user := slices.Clone(s.Start)
	for i, variable := range s.Free {
		user[variable] = x[i] * s.Scale[i]
	}
	return user
}
