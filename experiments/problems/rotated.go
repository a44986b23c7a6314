package problems

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/experiments/internal/splitmix"
)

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
	random := splitmix.Stream(1000 + n)
	v := make([]float64, n)
	for range n {
		for i := range v {
			v[i] = random.Next()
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
