// Package timing compares the speed of functions on a machine that may be busy.
// It counts processor time, not time on the clock, and runs the contenders in
// turn, so that a slow spell strikes them all alike.
package timing

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"time"
)

// Clock says whose processor time is counted.
type Clock int

const (
	// Process counts every thread, for a contender that starts goroutines.
	Process Clock = iota
	// Thread counts the calling thread, to which the goroutine must be locked. It
	// leaves out the runtime's monitor, which a long call into C keeps busy.
	Thread
)

// Samples holds the nanoseconds that one call took in each round.
type Samples []float64

// Interleave times each function in each of several rounds, on one core. A
// round repeats a function for about the length of batch.
func (c Clock) Interleave(rounds int, batch time.Duration, functions ...func()) []Samples {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	calls := make([]int, len(functions))
	for i, f := range functions {
		calls[i] = c.calibrate(f, max(batch, shortestBatch))
	}
	samples := make([]Samples, len(functions))
	// The order varies, so that no contender always inherits the same state of the core.
	random := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		for _, i := range random.Perm(len(functions)) {
			samples[i] = append(samples[i], c.sample(functions[i], calls[i]))
		}
	}
	return samples
}

// calibrate warms f up, and returns the number of calls that fill a batch.
func (c Clock) calibrate(f func(), batch time.Duration) int {
	f()
	for calls := 1; ; calls *= 4 {
		start := c.Used()
		repeat(f, calls)
		if spent := c.Used() - start; spent >= batch/4 {
			return int(time.Duration(calls)*batch/spent) + 1
		}
	}
}

// sample returns the nanoseconds of one call. It goes on until the clock has
// moved, which takes milliseconds under a profiler and in some sandboxes.
func (c Clock) sample(f func(), calls int) float64 {
	f() // the contender before has left its own data in the cache
	for start, made := c.Used(), calls; ; made += calls {
		repeat(f, calls)
		if spent := c.Used() - start; spent > 0 {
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
