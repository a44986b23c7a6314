// Package timing compares the speed of functions on a machine that may be busy.
// It counts processor time, not time on the clock, and runs the contenders in
// turn, so that a slow spell strikes them all alike.
package timing

import (
	"runtime"
	"slices"
	"time"
)

// Samples holds the nanoseconds that one call took in each round.
type Samples []float64

// Interleave times each function in each of several rounds, on one core. A
// round repeats a function for about the length of batch.
func Interleave(rounds int, batch time.Duration, functions ...func()) []Samples {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	calls := make([]int, len(functions))
	for i, f := range functions {
		calls[i] = calibrate(f, max(batch, shortestBatch))
	}
	samples := make([]Samples, len(functions))
	for range rounds {
		for i, f := range functions {
			samples[i] = append(samples[i], sample(f, calls[i]))
		}
	}
	return samples
}

// calibrate warms f up, and returns the number of calls that fill a batch.
func calibrate(f func(), batch time.Duration) int {
	f()
	for calls := 1; ; calls *= 4 {
		start := Used()
		repeat(f, calls)
		if spent := Used() - start; spent >= batch/4 {
			return int(time.Duration(calls)*batch/spent) + 1
		}
	}
}

// sample returns the nanoseconds of one call. It goes on until the clock has
// moved, which takes milliseconds under a profiler and in some sandboxes.
func sample(f func(), calls int) float64 {
	for start, made := Used(), calls; ; made += calls {
		repeat(f, calls)
		if spent := Used() - start; spent > 0 {
			return float64(spent) / float64(made)
		}
	}
}

func repeat(f func(), calls int) {
	for range calls {
		f()
	}
}

// Median returns the middle sample.
func (s Samples) Median() float64 { return s.quantile(0.5) }

// Spread returns the interquartile range as a share of the median.
func (s Samples) Spread() float64 { return (s.quantile(0.75) - s.quantile(0.25)) / s.Median() }

// Over returns the ratio of s to other, round by round.
func (s Samples) Over(other Samples) Samples {
	ratios := make(Samples, len(s))
	for i := range s {
		ratios[i] = s[i] / other[i]
	}
	return ratios
}

func (s Samples) quantile(p float64) float64 {
	sorted, at := slices.Sorted(slices.Values(s)), p*float64(len(s)-1)
	below := int(at)
	return sorted[below] + (at-float64(below))*(sorted[min(below+1, len(s)-1)]-sorted[below])
}
