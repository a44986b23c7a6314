package problems

import (
	"sync"

	"gonum.org/v1/gonum/floats"
)

// splitMix is the SplitMix64 generator. It is simple enough to write again in
// any language, so other tools can reproduce the seeded starts exactly.
type splitMix uint64

// next returns a value that is uniform on [−1, 1).
func (s *splitMix) next() float64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	z ^= z >> 31
	return 2*float64(z>>11)/(1<<53) - 1
}

// perturb moves each coordinate of x by up to 0.1, unless seed is 0.
func perturb(x []float64, seed uint64) {
	if seed == 0 {
		return
	}
	random := splitMix(seed)
	for i := range x {
		x[i] += 0.1 * random.next()
	}
}

// rotate returns g(z) = f(Az), started at Aᵀx₀.
func rotate(p Problem) Problem {
	n := len(p.Start)
	a, f := rotation(n), p.F
	scratch := sync.Pool{New: func() any { return new(make([]float64, n)) }}
	p.Start = transposeTimes(a, p.Start)
	p.F = func(z []float64) float64 {
		x := scratch.Get().(*[]float64)
		defer scratch.Put(x)
		for i, row := range a {
			(*x)[i] = floats.Dot(row, z)
		}
		return f(*x)
	}
	return p
}

// rotation returns the rows of a product of n Householder reflections.
func rotation(n int) [][]float64 {
	a := make([][]float64, n)
	for i := range a {
		a[i] = make([]float64, n)
		a[i][i] = 1
	}
	random := splitMix(1000 + n)
	v := make([]float64, n)
	for range n {
		for i := range v {
			v[i] = random.next()
		}
		va, scale := transposeTimes(a, v), -2/floats.Dot(v, v)
		for i, row := range a {
			floats.AddScaled(row, scale*v[i], va)
		}
	}
	return a
}

func transposeTimes(a [][]float64, x []float64) []float64 {
	y := make([]float64, len(x))
	for i, row := range a {
		floats.AddScaled(y, x[i], row)
	}
	return y
}
