package problems

import "math"

// squares gathers the terms of a sum of squares, so that one function gives
// both a problem's value and its residuals. It is passed and returned by value,
// which keeps it off the heap.
type squares struct {
	sum       float64
	residuals []float64 // nil if only the sum is wanted
}

func (s *squares) add(residuals ...float64) {
	part := 0.0
	for _, r := range residuals {
		part += pow2(r)
		s.keep(r)
	}
	s.sum += part
}

// addWeighted adds weight·r².
func (s *squares) addWeighted(weight, r float64) {
	s.sum += weight * pow2(r)
	s.keep(math.Sqrt(weight) * r)
}

// repeat adds count residuals that are all r.
func (s *squares) repeat(count int, r float64) {
	s.sum += float64(count) * pow2(r)
	for range count {
		s.keep(r)
	}
}

func (s *squares) keep(r float64) {
	if s.residuals != nil {
		s.residuals = append(s.residuals, r)
	}
}
