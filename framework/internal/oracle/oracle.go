// Package oracle gives tests random completion problems, and their dense forms.
package oracle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Case is a random completion problem, with its dense matrices.
type Case struct {
	Random    *rand.Rand
	Kernels   *kernels.Set
	N, Q      int
	Center    []float64
	Radius    float64
	History   *core.History
	Set       []int
	Mean      []float64
	Precision core.Precision
}

// Forms names the forms of precision.
var Forms = []string{"diagonal", "banded", "metric", "sum", "dense"}

// ForEach runs check on seeded problems with every form of precision.
func ForEach(t *testing.T, check func(t *testing.T, c *Case)) {
	for _, form := range Forms {
		for _, n := range []int{1, 2, 3, 7} {
			t.Run(fmt.Sprintf("%s/n=%d", form, n), func(t *testing.T) {
				for seed := range uint64(5) {
					check(t, NewCase(t, form, n, seed))
				}
			})
		}
	}
}

// NewCase draws a problem in n variables with 2n+1 points.
func NewCase(t testing.TB, form string, n int, seed uint64) *Case {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	c := &Case{Random: rand.New(rand.NewPCG(seed, uint64(n))), Kernels: set, N: n, Q: core.CoefficientCount(n)}
	c.Center, c.Radius, c.Mean = c.Normals(n), math.Exp(c.Random.NormFloat64()), c.Normals(c.Q)
	c.History = core.NewHistory(n)
	c.Set = []int{c.History.Append(c.Center, c.Random.NormFloat64())}
	for i := range 2 * n {
		x := c.Nearby(0.2)
		x[i/2] += c.Radius * float64(1-2*(i%2))
		c.Set = append(c.Set, c.History.Append(x, c.Random.NormFloat64()))
	}
	c.Precision = c.randomPrecision(form)
	return c
}

// Normals draws standard normal numbers.
func (c *Case) Normals(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = c.Random.NormFloat64()
	}
	return values
}

// Nearby draws a point about spread radii from the centre.
func (c *Case) Nearby(spread float64) []float64 {
	return floats.AddScaledTo(make([]float64, c.N), c.Center, spread*c.Radius, c.Normals(c.N))
}

func (c *Case) randomPrecision(form string) core.Precision {
	definite := func(order int) []float64 {
		root, product := mat.NewDense(order, order, c.Normals(order*order)), mat.NewDense(order, order, nil)
		product.Mul(root, root.T())
		product.Scale(1/float64(order), product)
		for i := range order {
			product.Set(i, i, product.At(i, i)+0.05)
		}
		return product.RawMatrix().Data
	}
	diagonal := c.Normals(c.Q)
	for i, v := range diagonal {
		diagonal[i] = math.Exp(v)
	}
	switch form {
	case "banded":
		for i := range c.N {
			for j := i + 2; j < c.N; j++ {
				diagonal[core.HessianIndex(c.N, i, j)] = 0.7
			}
		}
	case "metric":
		return core.Precision{Metric: definite(c.N)}
	case "sum":
		return core.Precision{Metric: definite(c.N), Diagonal: diagonal}
	case "dense":
		return core.Precision{Dense: definite(c.Q)}
	}
	return core.Precision{Diagonal: diagonal}
}

// DenseW expands a precision to q×q from its definition.
func DenseW(w core.Precision, n int) *mat.Dense {
	q := core.CoefficientCount(n)
	if w.Dense != nil {
		return mat.NewDense(q, q, slices.Clone(w.Dense))
	}
	full, covariance := mat.NewDense(q, q, nil), mat.NewDense(q-1-n, q-1-n, nil)
	for i, weight := range w.Diagonal {
		if i <= n {
			full.Set(i, i, weight)
		} else {
			covariance.Set(i-1-n, i-1-n, 1/weight)
		}
	}
	for ij := range w.Metric {
		for kl := range w.Metric {
			if i, j, k, l := ij/n, ij%n, kl/n, kl%n; i <= j && k <= l {
				a, b := core.HessianIndex(n, i, j)-1-n, core.HessianIndex(n, k, l)-1-n
				covariance.Set(a, b, covariance.At(a, b)+2*(w.Metric[i*n+k]*w.Metric[j*n+l]+w.Metric[i*n+l]*w.Metric[j*n+k]))
			}
		}
	}
	full.Slice(1+n, q, 1+n, q).(*mat.Dense).Copy(Inverse(covariance))
	return full
}

// Inverse returns the inverse of a.
func Inverse(a mat.Matrix) *mat.Dense {
	var inverse mat.Dense
	if err := inverse.Inverse(a); err != nil {
		panic(err)
	}
	return &inverse
}

// Features returns φ of (18) at x.
func (c *Case) Features(x []float64) *mat.VecDense {
	u, phi := make([]float64, c.N), make([]float64, c.Q)
	vec.Displacement(u, x, c.Center, c.Radius)
	core.Features(phi, u)
	return mat.NewVecDense(c.Q, phi)
}
