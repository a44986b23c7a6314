//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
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
	set    *kernels.Set
	rounds int
}

// newContest prints the header of the table.
func newContest(s settings) (contest, error) {
	set, err := kernels.New("")
	if err == nil {
		printHeader("Kernel", "Shape", "Time", "Of peak", "Rival", "Its time", "Speed-up")
	}
	return contest{set, s.rounds}, err
}

func compareWithOpenBLAS(s settings) error {
	c, err := newContest(s)
	if err != nil {
		return err
	}
	return errors.Join(c.schur(10), c.schur(20), c.schur(50), c.cholesky(41), c.cholesky(101), c.cholesky(301), c.product(500))
}

// compareOnAVX2 needs another process, since OpenBLAS chooses its kernels as it loads.
func compareOnAVX2(s settings) error {
	if !slices.Contains(kernels.Available(), "avx2") {
		fmt.Println("\nThis CPU has no AVX2.")
		return nil
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	child := exec.Command(self, "-parts", "openblas", "-openblas", "Haswell", "-rounds", strconv.Itoa(s.rounds))
	child.Env, child.Stderr = append(os.Environ(), "BUPLAB_KERNELS=avx2"), os.Stderr
	output, err := child.Output()
	machine, rest, _ := strings.Cut(string(output), "\n")
	_, table, _ := strings.Cut(rest, "\n\n")
	fmt.Printf("\n%s\n\n%s", machine, table)
	return err
}

func compareKernels(s settings) error {
	plain, err := kernels.New("go")
	if err != nil {
		return err
	}
	c, err := newContest(s)
	if err != nil {
		return err
	}
	c.builtIn("Schur", 101, "gonum SymOuterK")
	c.structuredSchur(50, "tridiagonal precision", func(i, j int) bool { return j-i <= 1 })
	c.structuredSchur(50, "pentadiagonal precision", func(i, j int) bool { return j-i <= 2 })
	c.structuredSchur(50, "diagonal and 50 scattered entries", func(i, j int) bool { return i == j || (i+j)%25 == 0 })
	for _, kernel := range []string{"Update", "Downdate"} {
		for _, n := range []int{101, 301} {
			w := bench.NewWorkload(kernel, n)
			c.print(kernel, w, "our pure Go", func() { w.Ours(plain) })
		}
	}
	for _, n := range []int{20, 50, 100} {
		c.builtIn("Eigen", n, "gonum Dsyev")
	}
	return nil
}

// print times ours against the fastest of the rival's variants, and against the
// set's peak rate of multiply-adds.
func (c contest) print(kernel string, w bench.Workload, rival string, variants ...func()) {
	peakFlops, peak := bench.Peak(c.set)
	samples := timing.Thread.Interleave(c.rounds, batch, append([]func(){func() { w.Ours(c.set) }, peak}, variants...)...)
	ours, share := samples[0], "-"
	if w.Flops > 0 && peakFlops > 0 {
		share = fmt.Sprintf("%.0f%%", 100*w.Flops/peakFlops*samples[1].Over(ours).Median())
	}
	best := slices.MinFunc(samples[2:], func(a, b timing.Samples) int { return cmp.Compare(a.Median(), b.Median()) })
	printRow(kernel, w.Shape, bench.Duration(ours.Median()), share, rival, bench.Duration(best.Median()), best.Over(ours).Median())
}

func (c contest) builtIn(kernel string, size int, rival string) {
	w := bench.NewWorkload(kernel, size)
	c.print(kernel, w, rival, w.Gonum)
}

// schur gives OpenBLAS its matrix with the weights already applied.
func (c contest) schur(n int) error {
	rows, q := 2*n+1, framework.CoefficientCount(n)
	a, w, weighted := bench.Uniform(rows, q, -1, 1), bench.Uniform(1, q, 1, 2).Data, kernels.NewMatrix(rows, q)
	for i, v := range a.Data {
		weighted.Data[i] = v * math.Sqrt(w[i%q])
	}
	ours, theirs := kernels.NewMatrix(rows, rows), kernels.NewMatrix(rows, rows)
	job := bench.NewWorkload("Schur", rows)
	job.Ours = func(set *kernels.Set) { set.Schur(ours, a, w) }
	c.print("Schur", job, "OpenBLAS dsyrk", dsyrkVariants(theirs, weighted)...)
	return agree(ours, theirs)
}

func (c contest) cholesky(n int) error {
	a, ours, theirs := bench.Definite(n), kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	variants := dpotrfVariants(theirs, a)
	job := bench.NewWorkload("Cholesky", n)
	job.Ours = func(set *kernels.Set) { copy(ours.Data, a.Data); set.Cholesky(ours) }
	c.print("Cholesky", job, "OpenBLAS dpotrf", variants...)
	variants[0]() // LAPACK's lower triangle, by columns, is our upper one
	return agree(ours, theirs)
}

func (c contest) product(n int) error {
	a, b, ours, theirs := bench.Definite(n), bench.Definite(n), kernels.NewMatrix(n, n), kernels.NewMatrix(n, n)
	job := bench.NewWorkload("Mul", n)
	job.Ours = func(set *kernels.Set) { set.Mul(ours, a, b) }
	c.print("Mul", job, "OpenBLAS dgemm", dgemmVariants(theirs, a, b)...)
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
	job := bench.Workload{Shape: fmt.Sprintf("%dx%d", rows, q), Ours: func(*kernels.Set) { completion.GeometryMatrix(m, points) }}
	c.print("Schur, "+name, job, "our dense build", func() { c.set.Schur(m, features, w) })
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
