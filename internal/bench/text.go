package bench

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/buplab/buplab/internal/timing"
)

// WriteText writes the file as a table for people.
func (f *File) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "CPU         %s (%s)\nkernel set  %s\n", f.CPU, f.Platform, f.Kernels)
	if f.PeakGFLOPS > 0 {
		fmt.Fprintf(out, "FMA peak    %.1f GFLOP/s on one core\n", f.PeakGFLOPS)
	} else {
		fmt.Fprintln(out, "FMA peak    not measured: no assembly runs here")
	}
	worst := 0.0
	for _, c := range f.Checks {
		worst = max(worst, c.ErrorShare)
	}
	fmt.Fprintf(out, "checks      all %d agree with the reference; the largest error is %.2f of its bound\n\n", len(f.Checks), worst)

	const row = "%-13s %-10s %-6s %10s %7s %8s %8s %9s\n"
	fmt.Fprintf(out, row, "kernel", "shape", "set", "time", "spread", "GFLOP/s", "of peak", "vs gonum")
	for i, r := range f.Results {
		kernel, shape, share := r.Kernel, r.Shape, "-"
		if i > 0 && f.Results[i-1].Kernel == kernel && f.Results[i-1].Size == r.Size {
			kernel, shape = "", ""
		}
		if r.PeakShare > 0 {
			share = percent(r.PeakShare)
		}
		fmt.Fprintf(out, row, kernel, shape, r.Implementation, Duration(r.Nanoseconds),
			percent(r.Spread), fmt.Sprintf("%.1f", r.GFLOPS), share, f.speedup(r))
	}
	return out.Flush()
}

// speedup returns the median ratio of gonum's time to that of r.
func (f *File) speedup(r Result) string {
	for _, other := range f.Results {
		if other.Kernel == r.Kernel && other.Size == r.Size && other.Implementation == peer {
			return fmt.Sprintf("%.1fx", timing.Samples(other.Samples).Over(r.Samples).Median())
		}
	}
	return "-"
}

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// Duration formats nanoseconds to three digits, in the unit that suits.
func Duration(nanoseconds float64) string {
	v, units := nanoseconds, []string{"ns", "µs", "ms", "s"}
	for v >= 999.5 && len(units) > 1 {
		v, units = v/1000, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", v), ".") + " " + units[0]
}

// WriteBenchstat writes every sample in the format of Go's benchmarks.
func (f *File) WriteBenchstat(w io.Writer) error {
	out := bufio.NewWriter(w)
	goos, goarch, _ := strings.Cut(f.Platform, "/")
	fmt.Fprintf(out, "goos: %s\ngoarch: %s\npkg: github.com/buplab/buplab/kernels\ncpu: %s\n", goos, goarch, f.CPU)
	for _, r := range f.Results {
		for _, sample := range r.Samples {
			fmt.Fprintf(out, "Benchmark%s/shape=%s/set=%s\t1\t%.1f ns/op\t%.4g GFLOP/s\n",
				r.Kernel, r.Shape, r.Implementation, sample, r.GFLOPS*r.Nanoseconds/sample)
		}
	}
	return out.Flush()
}
