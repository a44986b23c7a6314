package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/kernels"
)

// Workload is one kernel at one size, ready to be called again and again. A
// kernel that destroys its input is timed with the copy that restores it.
type Workload struct {
	Shape string
	Flops float64
	Ours  func(*kernels.Set)
	Gonum func() // nil if gonum has nothing like it
}

// family is a kernel with the sizes at which it is timed by default.
type family struct {
	kernel  string
	sizes   []int
	prepare func(size int) Workload
}

func families() []family {
	// The orders 2n + 1 of the paper's sets, for n = 10, 20, 50 and 150.
	orders := []int{21, 41, 101, 301}
	variables := []int{10, 20, 50, 100}
	return []family{
		{"Schur", []int{11, 21, 41, 101}, schur}, {"SchurT", variables, schurT},
		{"Cholesky", orders, cholesky}, {"Update", orders, update}, {"Downdate", orders, downdate},
		{"Solve", orders, solve(blas.NoTrans, (*kernels.Set).Solve)},
		{"SolveT", orders, solve(blas.Trans, (*kernels.Set).SolveT)},
		{"SolveMatrix", orders, solveMatrix(blas.NoTrans, (*kernels.Set).SolveMatrix)},
		{"SolveTMatrix", orders, solveMatrix(blas.Trans, (*kernels.Set).SolveTMatrix)},
		{"Mul", variables, mul(blas.NoTrans, (*kernels.Set).Mul)},
		{"MulT", variables, mul(blas.Trans, (*kernels.Set).MulT)},
		{"MulVec", orders, mulVec(blas.NoTrans, (*kernels.Set).MulVec)},
		{"MulVecT", orders, mulVec(blas.Trans, (*kernels.Set).MulVecT)},
		{"Dot", orders, dot}, {"Axpy", orders, axpy}, {"Eigen", variables, eigen},
		{"AddPowers", orders, addPowers}, {"PowerForms", orders, powerForms},
	}
}

// NewWorkload prepares one of [KernelNames] at a size.
func NewWorkload(kernel string, size int) Workload {
	return families()[slices.Index(KernelNames(), kernel)].prepare(size)
}

// Uniform returns a matrix of seeded random entries between low and high.
func Uniform(rows, cols int, low, high float64) kernels.Matrix {
	m, random := kernels.NewMatrix(rows, cols), rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	for i := range m.Data {
		m.Data[i] = low + (high-low)*random.Float64()
	}
	return m
}

// Definite returns a symmetric matrix with a dominant diagonal. Its upper
// triangle also serves as a well-conditioned factor.
func Definite(n int) kernels.Matrix {
	m := Uniform(n, n, -1, 1)
	for i := range n {
		m.Set(i, i, float64(n))
	}
	m.MirrorUpper()
	return m
}

func general(m kernels.Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

func symmetric(m kernels.Matrix) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

func triangular(m kernels.Matrix) blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

func times(a, b int) string { return fmt.Sprintf("%dx%d", a, b) }

func cube(n int) float64 { return math.Pow(float64(n), 3) }

// schur has the shape of 2n + 1 points by the (n + 1)(n + 2)/2 coefficients of
// a quadratic. gonum is spared the weights, here and in schurT.
func schur(rows int) Workload {
	cols := (rows/2 + 1) * (rows/2 + 2) / 2
	m, a, w := kernels.NewMatrix(rows, rows), Uniform(rows, cols, -1, 1), Uniform(1, cols, 1, 2).Data
	result, factor := mat.NewSymDense(rows, nil), mat.NewDense(rows, cols, a.Data)
	return Workload{
		times(rows, cols), float64(rows) * float64(rows+1) * float64(cols),
		func(s *kernels.Set) { s.Schur(m, a, w) },
		func() { result.SymOuterK(1, factor) },
	}
}

// schurT has the shape of a Hessian summed over a window of 6n points.
func schurT(n int) Workload {
	m, a, w := kernels.NewMatrix(n, n), Uniform(6*n, n, -1, 1), Uniform(1, 6*n, -1, 1).Data
	return Workload{
		times(6*n, n), 6 * float64(n) * float64(n*(n+1)),
		func(s *kernels.Set) { s.SchurT(m, a, w) },
		func() { blas64.Syrk(blas.Trans, 1, general(a), 0, symmetric(m)) },
	}
}

func cholesky(n int) Workload {
	a, u := Definite(n), kernels.NewMatrix(n, n)
	return Workload{
		times(n, n), cube(n) / 3,
		func(s *kernels.Set) { copy(u.Data, a.Data); s.Cholesky(u) },
		func() { copy(u.Data, a.Data); lapack64.Potrf(symmetric(u)) },
	}
}

// update and downdate change the factor so little that it stays definite through
// any number of calls.
func update(n int) Workload {
	u, x, work := Definite(n), Uniform(1, n, -1e-6, 1e-6).Data, make([]float64, n)
	return Workload{
		times(n, n), 2.5 * float64(n*n),
		func(s *kernels.Set) { copy(work, x); s.Update(u, work) },
		func() { copy(work, x); updateWithGonum(u, work) },
	}
}

func downdate(n int) Workload {
	u, x, work := Definite(n), Uniform(1, n, -1e-6, 1e-6).Data, make([]float64, n)
	return Workload{
		times(n, n), 3.5 * float64(n*n),
		func(s *kernels.Set) { copy(work, x); s.Downdate(u, work) },
		func() { copy(work, x); downdateWithGonum(u, work) },
	}
}

func solve(trans blas.Transpose, kernel func(*kernels.Set, kernels.Matrix, []float64)) func(int) Workload {
	return func(n int) Workload {
		u, b, x := Definite(n), Uniform(1, n, -1, 1).Data, make([]float64, n)
		return Workload{
			times(n, n), float64(n * n),
			func(s *kernels.Set) { copy(x, b); kernel(s, u, x) },
			func() { copy(x, b); blas64.Trsv(trans, triangular(u), vector(x)) },
		}
	}
}

func solveMatrix(trans blas.Transpose, kernel func(s *kernels.Set, u, b kernels.Matrix)) func(int) Workload {
	return func(n int) Workload {
		cols := n/6 + 3
		u, b, x := Definite(n), Uniform(n, cols, -1, 1), kernels.NewMatrix(n, cols)
		return Workload{
			times(n, cols), float64(n*n) * float64(cols),
			func(s *kernels.Set) { copy(x.Data, b.Data); kernel(s, u, x) },
			func() { copy(x.Data, b.Data); blas64.Trsm(blas.Left, trans, 1, triangular(u), general(x)) },
		}
	}
}

func mul(trans blas.Transpose, kernel func(s *kernels.Set, c, a, b kernels.Matrix)) func(int) Workload {
	return func(n int) Workload {
		c, a, b := kernels.NewMatrix(n, n), Uniform(n, n, -1, 1), Definite(n)
		return Workload{
			times(n, n), 2 * cube(n),
			func(s *kernels.Set) { kernel(s, c, a, b) },
			func() { blas64.Gemm(blas.NoTrans, trans, 1, general(a), general(b), 0, general(c)) },
		}
	}
}

func mulVec(trans blas.Transpose, kernel func(*kernels.Set, []float64, kernels.Matrix, []float64)) func(int) Workload {
	return func(n int) Workload {
		y, a, x := make([]float64, n), Uniform(n, n, -1, 1), Uniform(1, n, -1, 1).Data
		return Workload{
			times(n, n), 2 * float64(n*n),
			func(s *kernels.Set) { kernel(s, y, a, x) },
			func() { blas64.Gemv(trans, 1, general(a), vector(x), 0, vector(y)) },
		}
	}
}

func dot(n int) Workload {
	x, y := Uniform(1, n, -1, 1).Data, Uniform(1, n, 1, 2).Data
	return Workload{
		fmt.Sprint(n), 2 * float64(n),
		func(s *kernels.Set) { s.Dot(x, y) },
		func() { blas64.Dot(vector(x), vector(y)) },
	}
}

func axpy(n int) Workload {
	x, y := Uniform(1, n, -1, 1).Data, make([]float64, n)
	return Workload{
		fmt.Sprint(n), 2 * float64(n),
		func(s *kernels.Set) { s.Axpy(0.5, x, y) },
		func() { blas64.Axpy(0.5, vector(x), vector(y)) },
	}
}

// eigen counts the customary 9n³ operations; the true number depends on the data.
func eigen(n int) Workload {
	a, z, values := Uniform(n, n, -1, 1), kernels.NewMatrix(n, n), make([]float64, n)
	spoilt, work := kernels.NewMatrix(n, n), make([]float64, 70*n)
	return Workload{
		times(n, n), 9 * cube(n),
		func(s *kernels.Set) { copy(spoilt.Data, a.Data); s.Eigen(spoilt, values, z) },
		func() {
			copy(spoilt.Data, a.Data)
			lapack64.Syev(lapack.EVCompute, symmetric(spoilt), values, work, len(work))
		},
	}
}

func addPowers(n int) Workload {
	t, y := Uniform(1, n, -1, 1).Data, make([]float64, n)
	return Workload{Shape: fmt.Sprint(n), Flops: 7 * float64(n), Ours: func(s *kernels.Set) { s.AddPowers(y, t, 1, 0.1, 0.01) }}
}

// powerForms has the four rows with which the default method weighs its evidence.
func powerForms(n int) Workload {
	t, a := Uniform(n, n, -1, 1), Uniform(4, n, -1, 1)
	return Workload{Shape: times(n, n), Flops: 7 * float64(n*(n+1)), Ours: func(s *kernels.Set) { s.PowerForms(t, a) }}
}
