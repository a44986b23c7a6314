package bench

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/buplab/buplab/internal/timing"
)

// worthlessSpread is the spread above which a row says more of the machine's
// load than of the kernel.
const worthlessSpread = 0.1

// WriteText writes the file for people: a summary, then a table.
func (f *File) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	f.writeSummary(out)
	const row = "%-13s %-10s %-6s %10s %7s %8s %8s %9s%s\n"
	fmt.Fprintf(out, row, "kernel", "shape", "set", "time", "spread", "GFLOP/s", "of peak", "vs gonum", "")
	for i, r := range f.Results {
		kernel, shape, share := r.Kernel, r.Shape, "-"
		if i > 0 && f.Results[i-1].Kernel == kernel && f.Results[i-1].Size == r.Size {
			kernel, shape = "", ""
		}
		if r.PeakShare > 0 {
			share = percent(r.PeakShare)
		}
		speedup, mark := "-", ""
		if ratio, ok := f.speedup(r); ok {
			speedup = fmt.Sprintf("%.1fx", ratio)
		}
		if r.Spread > worthlessSpread {
			mark = "  unsteady"
		}
		fmt.Fprintf(out, row, kernel, shape, r.Implementation, Duration(r.Nanoseconds),
			percent(r.Spread), fmt.Sprintf("%.1f", r.GFLOPS), share, speedup, mark)
	}
	return out.Flush()
}

// speedup returns the median ratio of gonum's time to that of r, if gonum was timed.
func (f *File) speedup(r Result) (ratio float64, ok bool) {
	for _, other := range f.Results {
		if other.Kernel == r.Kernel && other.Size == r.Size && other.Implementation == peer {
			return timing.Samples(other.Samples).Over(r.Samples).Median(), true
		}
	}
	return 0, false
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
