// Package splitmix seeds the starts of test problems with SplitMix64. That
// generator is short enough to write again in any language, so other tools can
// reproduce the starts exactly.
package splitmix

// A Stream is the generator's state, which begins as the seed.
type Stream uint64

// Next returns a value that is uniform on [−1, 1).
func (s *Stream) Next() float64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	z ^= z >> 31
	return 2*float64(z>>11)/(1<<53) - 1
}

// Perturb moves each coordinate of x by up to size, unless seed is 0.
func Perturb(x []float64, seed uint64, size float64) {
	if seed == 0 {
		return
	}
	random := Stream(seed)
	for i := range x {
		x[i] += size * random.Next()
	}
}
