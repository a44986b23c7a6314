//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/bench"
	"github.com/buplab/buplab/internal/timing"
	"github.com/buplab/buplab/kernels"
)

// batch is long, since a core can take milliseconds to regain its full rate of
// multiply-adds after a change of load.
const batch = 12 * time.Millisecond

// contest prints rows that compare a kernel with a rival.
type contest struct {
	set, plain *kernels.Set
	rounds     int
}

func compareKernels(s settings) error {
	c := contest{rounds: s.rounds}
	var err error
	if c.set, err = kernels.New(""); err != nil {
		return err
	}
	if c.plain, err = kernels.New("go"); err != nil {
		return err
	}
	printHeader("Kernel", "Shape", "Time", "Rival", "Its time", "Speed-up")
	for _, n := range []int{10, 20, 50} {
		if err := c.schur(n); err != nil {
			return err
		}
	}
	c.builtIn("Schur", 101, "gonum SymOuterK")
	c.structuredSchur(50, "tridiagonal precision", func(i, j int) bool { return j-i <= 1 })
	c.structuredSchur(50, "pentadiagonal precision", func(i, j int) bool { return j-i <= 2 })
	c.structuredSchur(50, "diagonal and 50 scattered entries", func(i, j int) bool { return i == j || (i+j)%25 == 0 })
	for _, n := range []int{41, 101, 301} {
		if err := c.cholesky(n); err != nil {
			return err
		}
	}
	for _, kernel := range []string{"Update", "Downdate"} {
		for _, n := range []int{101, 301} {
			w := bench.NewWorkload(kernel, n)
			c.print(kernel, w.Shape, func() { w.Ours(c.set) }, "our pure Go", func() { w.Ours(c.plain) })
		}
	}
	for _, n := range []int{20, 50, 100} {
		c.builtIn("Eigen", n, "gonum Dsyev")
	}
	return nil
}

// print times ours against the fastest of the rival's variants.
func (c contest) print(kernel, shape string, ours func(), rival string, variants ...func()) {
	samples := timing.Thread.Interleave(c.rounds, batch, append([]func(){ours}, variants...)...)
	best := slices.MinFunc(samples[1:], func(a, b timing.Samples) int { return cmp.Compare(a.Median(), b.Median()) })
	printRow(kernel, shape, bench.Duration(samples[0].Median()), rival, bench.Duration(best.Median()), best.Over(samples[0]).Median())
}

func (c contest) builtIn(kernel string, size int, rival string) {
	w := bench.NewWorkload(kernel, size)
	c.print(kernel, w.Shape, func() { w.Ours(c.set) }, rival, w.Gonum)
}

// schur gives OpenBLAS its matrix with the weights already applied.
func (c contest) schur(n int) error {
	rows, q := 2*n+1, framework.CoefficientCount(n)
	a, w, weighted := bench.Uniform(rows, q, -1, 1), bench.Uniform(1, q, 1, 2).Data, kernels.NewMatrix(rows, q)
	for i, v := range a.Data {
		weighted.Data[i] = v * math.Sqrt(w[i%q])
	}
	ours, theirs := kernels.NewMatrix(rows, rows), kernels.NewMatrix(rows, rows)
	c.print("Schur", fmt.Sprintf("%dx%d", rows, q), func() { c.set.Schur(ours, a, w) }, "OpenBLAS dsyrk", dsyrkVariants(theirs, weighted)...)
	return agree(ours, theirs)
}

func (c contest) cholesky(n int) error {
	a, ours, theirs := bench.Definite(n), kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	variants := dpotrfVariants(theirs, a)
	c.print("Cholesky", fmt.Sprintf("%dx%d", n, n), func() { copy(ours.Data, a.Data); c.set.Cholesky(ours) }, "OpenBLAS dpotrf", variants...)
	variants[0]() // LAPACK's lower triangle, by columns, is our upper one
	return agree(ours, theirs)
}

// agree makes sure that both sides did the same work.
func agree(ours, theirs kernels.Matrix) error {
	for i := range ours.Rows {
		for j := i; j < ours.Cols; j++ {
			if !(math.Abs(ours.At(i, j)-theirs.At(i, j)) <= 1e-12*ours.At(i, i)) {
				return fmt.Errorf("entry (%d, %d) is %v, but %v from OpenBLAS", i, j, ours.At(i, j), theirs.At(i, j))
			}
		}
	}
	return nil
}

// structuredSchur times the build from the points, for a precision that is 1 on
// all but the chosen Hessian entries. The dense build is given its features free.
func (c contest) structuredSchur(n int, name string, differs func(i, j int) bool) {
	rows, q := 2*n+1, framework.CoefficientCount(n)
	w, other := slices.Repeat([]float64{1}, q), bench.Uniform(n, n, 2, 3)
	for i := range n {
		for j := i; j < n; j++ {
			if differs(i, j) {
				w[framework.HessianIndex(n, i, j)] = other.At(i, j)
			}
		}
	}
	coordinates, features, m := bench.Uniform(rows, n, -1, 1), kernels.NewMatrix(rows, q), kernels.NewMatrix(rows, rows)
	points := make([][]float64, rows)
	for i := range points {
		points[i] = coordinates.Row(i)
		framework.Features(features.Row(i), points[i])
	}
	completion := framework.NewCompletion(c.set)
	completion.SetPrecision(framework.Precision{Diagonal: w}, make([]float64, n), 1)
	c.print("Schur, "+name, fmt.Sprintf("%dx%d", rows, q), func() { completion.GeometryMatrix(m, points) },
		"our dense build", func() { c.set.Schur(m, features, w) })
}

// compareThreads alone measures time on the clock, so it needs an idle machine.
func compareThreads(settings) error {
	cores := runtime.NumCPU()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	set, err := kernels.New("")
	if err != nil {
		return err
	}
	printHeader("Kernel", "Shape", "One core", fmt.Sprintf("%d cores", cores), "Speed-up")
	for _, job := range []struct {
		kernel string
		size   int
	}{{"Schur", 201}, {"Mul", 500}, {"Cholesky", 600}, {"Cholesky", 2000}} {
		w := bench.NewWorkload(job.kernel, job.size)
		var samples [2]timing.Samples
		for range 9 {
			for i, threads := range []int{1, cores} {
				set.SetThreads(threads)
				start := time.Now()
				w.Ours(set)
				samples[i] = append(samples[i], float64(time.Since(start)))
			}
		}
		printRow(job.kernel, w.Shape, bench.Duration(samples[0].Median()), bench.Duration(samples[1].Median()), samples[0].Over(samples[1]).Median())
	}
	return nil
}
