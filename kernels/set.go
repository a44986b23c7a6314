// Package kernels holds the dense linear algebra on the solvers' hot path.
//
// Matrices are row-major. Cholesky factors are upper triangular, A = UᵀU. The
// strict lower triangle of a factor, or of the output of a Schur build, is
// scratch: it may be overwritten, and is never read for its value. An output
// must not overlap an input.
package kernels

import (
	"fmt"
	"math"
	"os"

	"github.com/klauspost/cpuid/v2"
)

// Set is one kernel set with its own scratch, for one goroutine at a time.
type Set struct {
	name    string
	threads int
	work    []float64
}

// New returns the named kernel set. The empty name means BUPLAB_KERNELS, or
// else the best set for this CPU.
func New(name string) (*Set, error) {
	if name == "" {
		name = os.Getenv("BUPLAB_KERNELS")
	}
	if name != "" && name != "go" {
		return nil, fmt.Errorf("kernel set %q is not available; use go", name)
	}
	return &Set{name: "go", threads: 1}, nil
}

// Available lists the kernel sets that this CPU can run, best first.
func Available() []string { return []string{"go"} }

// CPU names the processor.
func CPU() string { return cpuid.CPU.BrandName }

// Name returns the name of the kernel set.
func (s *Set) Name() string { return s.name }

// SetThreads lets large builds use n cores.
func (s *Set) SetThreads(n int) { s.threads = max(n, 1) }

// Dot returns xᵀy.
func (s *Set) Dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Axpy computes y += a·x.
func (s *Set) Axpy(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

// MulVec computes y = A·x.
func (s *Set) MulVec(y []float64, a Matrix, x []float64) {
	for i := range a.Rows {
		y[i] = s.Dot(a.Row(i), x)
	}
}

// MulVecT computes y = Aᵀ·x.
func (s *Set) MulVecT(y []float64, a Matrix, x []float64) {
	clear(y[:a.Cols])
	for i := range a.Rows {
		s.Axpy(x[i], a.Row(i), y)
	}
}

// Mul computes C = A·B.
func (s *Set) Mul(c, a, b Matrix) {
	for i := range c.Rows {
		s.MulVecT(c.Row(i), b, a.Row(i))
	}
}

// MulT computes C = A·Bᵀ.
func (s *Set) MulT(c, a, b Matrix) {
	for i := range c.Rows {
		s.MulVec(c.Row(i), b, a.Row(i))
	}
}

// Schur computes the upper triangle of M = A·diag(w)·Aᵀ. A nil w means ones.
func (s *Set) Schur(m, a Matrix, w []float64) {
	s.work = resized(s.work, a.Cols)
	for i := range a.Rows {
		copy(s.work, a.Row(i))
		for k, v := range w {
			s.work[k] *= v
		}
		for j := i; j < a.Rows; j++ {
			m.Set(i, j, s.Dot(s.work, a.Row(j)))
		}
	}
}

// SchurT computes the upper triangle of M = Aᵀ·diag(w)·A. A nil w means ones.
func (s *Set) SchurT(m, a Matrix, w []float64) {
	m.Zero()
	for k := range a.Rows {
		row := a.Row(k)
		for i, v := range row {
			if w != nil {
				v *= w[k]
			}
			s.Axpy(v, row[i:], m.Row(i)[i:])
		}
	}
}

// Cholesky overwrites the upper triangle of A with its factor U.
func (s *Set) Cholesky(a Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)[i:]
		for k := range i {
			s.Axpy(-a.At(k, i), a.Row(k)[i:], row)
		}
		if !(row[0] > 0) {
			return false
		}
		d := math.Sqrt(row[0])
		for j := range row {
			row[j] /= d
		}
	}
	return true
}

// Solve computes x = U⁻¹x.
func (s *Set) Solve(u Matrix, x []float64) {
	for i := u.Rows - 1; i >= 0; i-- {
		row := u.Row(i)
		x[i] = (x[i] - s.Dot(row[i+1:], x[i+1:])) / row[i]
	}
}

// SolveT computes x = U⁻ᵀx.
func (s *Set) SolveT(u Matrix, x []float64) {
	for i := range u.Rows {
		row := u.Row(i)
		x[i] /= row[i]
		s.Axpy(-x[i], row[i+1:], x[i+1:])
	}
}

// SolveTMatrix computes B = U⁻ᵀB.
func (s *Set) SolveTMatrix(u, b Matrix) {
	for i := range u.Rows {
		row := b.Row(i)
		for k := range i {
			s.Axpy(-u.At(k, i), b.Row(k), row)
		}
		for j := range row {
			row[j] /= u.At(i, i)
		}
	}
}

// Update turns U into the factor of UᵀU + xxᵀ, and overwrites x.
func (s *Set) Update(u Matrix, x []float64) {
	for i := range u.Rows {
		row := u.Row(i)
		if r := math.Hypot(row[i], x[i]); r != 0 {
			rotate(row[i:], x[i:], row[i]/r, x[i]/r)
		}
	}
}

// Downdate turns U into the factor of UᵀU − xxᵀ, and overwrites x. If that is
// not positive definite it returns false and leaves U unchanged.
func (s *Set) Downdate(u Matrix, x []float64) bool {
	s.SolveT(u, x)
	rest := 1 - s.Dot(x, x)
	if !(rest > 0) {
		return false
	}
	alpha := math.Sqrt(rest)
	for i := u.Rows - 1; i >= 0; i-- {
		r := math.Hypot(alpha, x[i])
		cos, sin := alpha/r, x[i]/r
		alpha, x[i] = r, 0
		rotate(u.Row(i)[i:], x[i:], cos, -sin)
	}
	return true
}

func rotate(x, y []float64, cos, sin float64) {
	for j, v := range x {
		x[j], y[j] = cos*v+sin*y[j], cos*y[j]-sin*v
	}
}
