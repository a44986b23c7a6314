package core

// Box holds a lower and an upper bound, possibly infinite, for each
// coordinate. The zero Box bounds nothing.
type Box struct {
	Lower, Upper []float64
}

// Bounded reports whether the box has bounds.
func (b Box) Bounded() bool { return b.Lower != nil }

// Contains reports whether x lies in the box.
func (b Box) Contains(x []float64) bool {
	for i := range b.Lower {
		if !(b.Lower[i] <= x[i] && x[i] <= b.Upper[i]) {
			return false
		}
	}
	return true
}

// Project moves x to the nearest point of the box.
func (b Box) Project(x []float64) {
	for i := range b.Lower {
		x[i] = min(max(x[i], b.Lower[i]), b.Upper[i])
	}
}
