package kernels_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/kernels"
)

func randomMatrix(rows, cols int) kernels.Matrix {
	m, random := kernels.NewMatrix(rows, cols), rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	for i := range m.Data {
		m.Data[i] = random.NormFloat64()
	}
	return m
}

func fromFunc(n int, entry func(i, j int) float64) kernels.Matrix {
	m := kernels.NewMatrix(n, n)
	for i := range m.Data {
		m.Data[i] = entry(i/n, i%n)
	}
	return m
}

func diagonal(n int, v float64) kernels.Matrix {
	m := kernels.NewMatrix(n, n)
	for i := range n {
		m.Set(i, i, v)
	}
	return m
}

func dense(m kernels.Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, slices.Clone(m.Data)) }

func upperOf(m kernels.Matrix) (entries []float64) {
	for i := range m.Rows {
		entries = append(entries, m.Row(i)[i:]...)
	}
	return entries
}

func TestNewChoosesBySettingThenCPU(t *testing.T) {
	t.Setenv("BUPLAB_KERNELS", "")
	best := kernels.Available()[0]
	if got := newSet(t, "").Name(); got != best {
		t.Errorf("the default is %s, want %s", got, best)
	}
	// CI names the set that each emulated CPU and each build must choose.
	if want := os.Getenv("BUPLAB_TEST_BEST_KERNELS"); want != "" && best != want {
		t.Errorf("the best set is %s, want %s", best, want)
	}
	t.Setenv("BUPLAB_KERNELS", "go")
	if got := newSet(t, "").Name(); got != "go" {
		t.Errorf("BUPLAB_KERNELS=go gave %s", got)
	}
	if got := newSet(t, best).Name(); got != best {
		t.Errorf("asking for %s gave %s", best, got)
	}
	for _, name := range []string{"avx512", "avx2", "neon", "sse"} {
		t.Setenv("BUPLAB_KERNELS", name)
		if _, err := kernels.New(""); !slices.Contains(kernels.Available(), name) && (err == nil || !strings.Contains(err.Error(), "BUPLAB_KERNELS")) {
			t.Errorf("BUPLAB_KERNELS=%s gave the error %v", name, err)
		}
	}
}

func TestThreadsKeepTheBits(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for an emulator")
	}
	const n, depth = 261, 250 // just large enough for two threads
	a, flat := randomMatrix(n, depth), randomMatrix(131, 1000)
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		build := func(threads int) []float64 {
			set.SetThreads(threads)
			m, c := kernels.NewMatrix(n, n), kernels.NewMatrix(n/2, depth)
			set.Schur(m, a, a.Row(0))
			m.MirrorUpper()
			set.Mul(c, m.View(0, 0, n/2, n), a)
			small := kernels.NewMatrix(flat.Rows, flat.Rows)
			set.Schur(small, flat, flat.Row(0))
			return slices.Concat(m.Data, c.Data, upperOf(small))
		}
		if !slices.Equal(build(1), build(2)) {
			t.Error("two threads and one give different bits")
		}
	})
}

func TestLayoutDoesNotChangeTheBits(t *testing.T) {
	const n = 37
	a := randomMatrix(n, 50)
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		run := func(offset int) []float64 {
			u := kernels.NewMatrix(n, n+offset).View(0, offset, n, n)
			x := append(make([]float64, offset), a.Row(0)...)[offset:]
			set.Schur(u, a, nil)
			set.Cholesky(u)
			set.Solve(u, x)
			set.Update(u, x)
			return upperOf(u)
		}
		if !slices.Equal(run(0), run(3)) {
			t.Error("an offset changed the result")
		}
	})
}

func TestSteadyCallsDoNotAllocate(t *testing.T) {
	const n = 130
	a, u, z := randomMatrix(n, n+9), kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		allocations := testing.AllocsPerRun(1, func() {
			var x [n]float64
			set.Schur(u, a, nil)
			set.Cholesky(u)
			set.MulVec(x[:], a, a.Row(0))
			set.Solve(u, x[:])
			set.Update(u, x[:])
			set.Downdate(u, x[:])
			set.SolveTMatrix(u, z)
			set.Eigen(u.View(0, 0, 9, 9), x[:], z.View(0, 0, 9, 9))
		})
		if allocations > 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestCholeskyRefusesBadEntryAnywhere(t *testing.T) {
	const n = 14
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		for _, bad := range []float64{-2, math.NaN(), math.Inf(1), math.Inf(-1)} {
			for i := range n {
				for j := i; j < n; j++ {
					a := diagonal(n, 1)
					if a.Set(i, j, bad); set.Cholesky(a) {
						t.Fatalf("accepted %v at (%d, %d)", bad, i, j)
					}
				}
			}
		}
		if set.Cholesky(diagonal(n, 0)) {
			t.Error("accepted zero")
		}
	})
}

func TestUpdateCopesWithAnyDiagonal(t *testing.T) {
	const n = 14
	rows := randomMatrix(n+2, n)
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		for _, odd := range []float64{0, 1e-200, 1e-29, 1e-9, -1} {
			for from := range n {
				u := diagonal(n, 1)
				for i := from; i < n; i++ {
					u.Set(i, i, odd)
				}
				var all, want, got mat.Dense
				all.Stack(dense(u), dense(rows))
				want.Mul(all.T(), &all)
				for i := range rows.Rows {
					set.Update(u, slices.Clone(rows.Row(i)))
				}
				factor := mat.NewTriDense(n, mat.Upper, u.Data)
				if got.Mul(factor.T(), factor); !mat.EqualApprox(&got, &want, 1e-13) {
					t.Fatalf("wrong factor for a diagonal of %v from row %d", odd, from)
				}
			}
		}
	})
}

func TestDowndateRefusesToReachOrPassSingularity(t *testing.T) {
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		for _, v := range []float64{2, 3, math.NaN(), math.Inf(1)} {
			u := diagonal(6, 2)
			if set.Downdate(u, []float64{0, 0, v, 0, 0, 0}) || !slices.Equal(u.Data, diagonal(6, 2).Data) {
				t.Errorf("a downdate by %v was accepted, or changed the factor", v)
			}
		}
	})
}

func TestEigenOnHardMatrices(t *testing.T) {
	const n = 21
	noise := randomMatrix(n, n)
	band := func(onDiagonal func(i int) float64, beside float64) func(i, j int) float64 {
		return func(i, j int) float64 { return map[int]float64{0: onDiagonal(i), 1: beside}[j-i] }
	}
	hard := map[string]func(i, j int) float64{
		"zero":           func(_, _ int) float64 { return 0 },
		"rank one":       func(_, _ int) float64 { return 1 },
		"diagonal":       band(func(i int) float64 { return float64(i % 3) }, 0),
		"empty diagonal": band(func(int) float64 { return 0 }, 1),
		"cluster":        band(func(int) float64 { return 1 }, 1e-15),
		"Wilkinson":      band(func(i int) float64 { return math.Abs(float64(i - n/2)) }, 1),
		"Hilbert":        func(i, j int) float64 { return 1 / float64(i+j+1) },
		"graded down":    func(i, j int) float64 { return noise.At(i, j) * math.Pow(1e-6, float64(i+j)) },
		"graded up":      func(i, j int) float64 { return noise.At(i, j) * math.Pow(1e-6, float64(2*n-2-i-j)) },
	}
	eachSet(t, func(t *testing.T, set *kernels.Set) {
		for name, entry := range hard {
			a := fromFunc(n, func(i, j int) float64 { return entry(min(i, j), max(i, j)) })
			for _, scale := range []float64{1, 1e-290, 1e290} {
				values, z := make([]float64, n), kernels.NewMatrix(n, n)
				ok := set.Eigen(fromFunc(n, func(i, j int) float64 { return scale * a.At(i, j) }), values, z)
				floats.Scale(1/scale, values)
				var rebuilt, gram mat.Dense
				rebuilt.Product(dense(z).T(), mat.NewDiagDense(n, values), dense(z))
				gram.Mul(dense(z), dense(z).T())
				if !ok || !mat.EqualApprox(&rebuilt, dense(a), 1e-13) || !mat.EqualApprox(&gram, dense(diagonal(n, 1)), 1e-13) {
					t.Errorf("%s times %g: wrong decomposition (converged: %t)", name, scale, ok)
				}
			}
		}
		for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
			if set.Eigen(diagonal(3, bad), make([]float64, 3), kernels.Matrix{}) {
				t.Errorf("accepted %v", bad)
			}
		}
	})
}

func TestWrongSizesPanicBeforeTheAssemblyRuns(t *testing.T) {
	set, square, short := newSet(t, ""), kernels.NewMatrix(8, 8), make([]float64, 7, 8)
	for name, call := range map[string]func(){
		"short vector":    func() { set.Solve(square, short) },
		"short weights":   func() { set.Schur(square, kernels.NewMatrix(8, 8), short) },
		"short data":      func() { set.Cholesky(kernels.Matrix{Rows: 8, Cols: 8, Stride: 8, Data: short}) },
		"narrow stride":   func() { set.Cholesky(kernels.Matrix{Rows: 8, Cols: 8, Stride: 7, Data: square.Data}) },
		"enormous stride": func() { set.Cholesky(kernels.Matrix{Rows: 5, Cols: 5, Stride: math.MaxInt/2 + 1, Data: short}) },
		"not square":      func() { set.Cholesky(kernels.NewMatrix(8, 9)) },
		"inner sizes":     func() { set.Mul(square, kernels.NewMatrix(8, 5), kernels.NewMatrix(4, 8)) },
		"view outside":    func() { square.View(4, 4, 4, 5) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "kernels:") {
					t.Error("no panic from the size check")
				}
			}()
			call()
		})
	}
}

func TestResizeReusesAndGrowsGeometrically(t *testing.T) {
	allocations := testing.AllocsPerRun(1, func() {
		var m kernels.Matrix
		for rows := range 1000 {
			m.Resize(rows, 3)
			m.Resize(rows/2, 2)
		}
	})
	if allocations > 20 {
		t.Errorf("%v allocations for 1000 growing sizes", allocations)
	}
}
