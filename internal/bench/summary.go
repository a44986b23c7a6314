package bench

import (
	"fmt"
	"io"
	"slices"

	"github.com/buplab/buplab/internal/timing"
)

func (f *File) writeSummary(out io.Writer) {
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
	fmt.Fprintf(out, "checks      all %d agree with the reference; the largest error is %.2f of its bound\n", len(f.Checks), worst)
	f.writeSpeed(out)
	f.writeSolver(out)
	f.writeWarning(out)
	fmt.Fprintln(out)
}

// writeSpeed sums up the rows of the set in use.
func (f *File) writeSpeed(out io.Writer) {
	var fastest Result
	var speedups timing.Samples
	for _, r := range f.Results {
		if r.Implementation != f.Kernels {
			continue
		}
		if r.GFLOPS > fastest.GFLOPS {
			fastest = r
		}
		if ratio, ok := f.speedup(r); ok {
			speedups = append(speedups, ratio)
		}
	}
	fmt.Fprintf(out, "fastest     %s at %s, %.1f GFLOP/s\n", fastest.Kernel, fastest.Shape, fastest.GFLOPS)
	if len(speedups) > 0 {
		fmt.Fprintf(out, "vs gonum    %.1fx at the median, from %.1fx to %.1fx\n", speedups.Median(), slices.Min(speedups), slices.Max(speedups))
	}
}

func (f *File) writeSolver(out io.Writer) {
	for i, r := range f.Solver {
		if i == 0 || f.Solver[i-1].Method != r.Method {
			fmt.Fprintf(out, "%-11s an evaluation costs", r.Method)
		}
		end := ","
		if i+1 == len(f.Solver) || f.Solver[i+1].Method != r.Method {
			end = "\n"
		}
		fmt.Fprintf(out, " %s at n = %d%s", Duration(r.Nanoseconds), r.Variables, end)
	}
}

func (f *File) writeWarning(out io.Writer) {
	const leastRounds = 5
	unsteady, rounds := 0, leastRounds
	for _, r := range f.Results {
		if rounds = min(rounds, len(r.Samples)); r.Spread > worthlessSpread {
			unsteady++
		}
	}
	if unsteady > 0 {
		fmt.Fprintf(out, "warning     %d of %d rows are marked unsteady, with a spread above %s; time them again on an idle machine\n",
			unsteady, len(f.Results), percent(worthlessSpread))
	}
	if rounds < leastRounds {
		fmt.Fprintf(out, "warning     a spread means little with --rounds %d; use at least %d\n", rounds, leastRounds)
	}
}
