//go:build unix

package main

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/bench"
	"github.com/buplab/buplab/internal/timing"
)

// helix is a winding valley that falls for ever, so that a solver stays at
// ordinary work for any number of evaluations.
func helix(x []float64) float64 {
	f := -x[0]
	for i, v := range x[1:] {
		off := v - math.Sin(x[0]+float64(i))
		f += 100 * off * off
	}
	return f
}

// followHelix runs a method down the helix, and calls mark after each of parts
// equal shares of the budget.
func followHelix(method string, n, budget, parts int, mark func()) error {
	t, calls := newTask(problems.Problem{Start: make([]float64, n)}, budget), 0
	err := t.minimize(method, func(x []float64) float64 {
		if calls++; calls%(budget/parts) == 0 {
			mark()
		}
		return helix(x)
	})
	if err == nil && calls < budget {
		err = fmt.Errorf("%s stopped after %d of %d evaluations", method, calls, budget)
	}
	return err
}

// countAllocations watches the second half of a run, when scratch has its size.
func countAllocations(s settings) error {
	const counted = 5000
	printHeader("Method", "n", fmt.Sprintf("Allocations in %d evaluations", counted), "Bytes an evaluation", "Bytes of a point and its value")
	for _, n := range s.dimsOr(10, 20) {
		for _, method := range s.methods {
			var before, after runtime.MemStats
			err := followHelix(method, n, 2*counted, 2, func() {
				before = after
				runtime.ReadMemStats(&after)
			})
			if err != nil {
				return err
			}
			printRow("`"+method+"`", n, after.Mallocs-before.Mallocs, (after.TotalAlloc-before.TotalAlloc)/counted, 8*(n+1))
		}
	}
	return nil
}

// longRun times a fixed task after each share of the run, to tell the solver's
// growth from a change in the machine's speed.
func longRun(s settings) error {
	const budget, parts = 100_000, 100
	printHeader("Method", "n", "Time an evaluation, first tenth", "Last tenth", "Ratio, allowing for the machine's drift")
	yardstick := bench.NewWorkload("Eigen", 40).Gonum
	for _, n := range s.dimsOr(10) {
		for _, method := range s.methods {
			var times, yardsticks timing.Samples
			last := timing.Thread.Used()
			err := followHelix(method, n, budget, parts, func() {
				now := timing.Thread.Used()
				times = append(times, float64(now-last)/(budget/parts))
				yardstick()
				last = timing.Thread.Used()
				yardsticks = append(yardsticks, float64(last-now))
			})
			if err != nil {
				return err
			}
			const early, late = parts / 10, parts - parts/10
			steady := times.Over(yardsticks)
			printRow("`"+method+"`", n, bench.Duration(times[:early].Median()), bench.Duration(times[late:].Median()),
				steady[late:].Median()/steady[:early].Median())
		}
	}
	return nil
}

// largeRun gives Rosenbrock's function 10 evaluations for each variable, and
// compares it with the usual timed run at a tenth of the size.
func largeRun(s settings) error {
	printHeader("Method", "n", "Evaluations", "Time an evaluation", "At n/10", "Ratio", "Peak memory of the process so far")
	for _, n := range s.dimsOr(500) {
		for _, method := range s.methods {
			debug.FreeOSMemory()
			var runs [2]outcome
			tenth := max(n/10, 2)
			for i, size := range [][2]int{{tenth, bench.TimedBudget * (tenth + 1)}, {n, 10 * n}} {
				p, err := problems.New("paper", "rosenbrock", size[0], s.seed)
				if err == nil {
					runs[i], err = newTask(p, size[1]).run(method)
				}
				if err != nil {
					return err
				}
			}
			small, large := runs[0].perEvaluation(), runs[1].perEvaluation()
			printRow("`"+method+"`", n, len(runs[1].values), bench.Duration(large), bench.Duration(small), large/small, peakMemory())
		}
	}
	return nil
}

func peakMemory() string {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		return err.Error()
	}
	if runtime.GOOS == "darwin" {
		usage.Maxrss >>= 10 // bytes there, and KiB elsewhere
	}
	return fmt.Sprintf("%d MiB", usage.Maxrss>>10)
}
