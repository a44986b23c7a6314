// Package stats holds the statistics by which solvers are compared: those of
// Section 5 of the BUP-TR paper. It knows numbers only, not runs or solvers.
//
// No function changes its arguments. A cost of +Inf stands for a problem that
// was not solved, and a statistic of no data is NaN.
package stats

import (
	"math"
	"slices"
)

// z95 is the 0.975 quantile of the standard normal distribution.
const z95 = 1.959963984540054

// Interval is an estimate with its 95% confidence interval.
type Interval struct{ Estimate, Low, High float64 }

// Wilson returns a success rate with its score interval (Wilson, 1927).
func Wilson(successes, trials int) Interval {
	n := float64(trials)
	rate := float64(successes) / n
	center := (n*rate + z95*z95/2) / (n + z95*z95)
	halfWidth := z95 * math.Sqrt(n*rate*(1-rate)+z95*z95/4) / (n + z95*z95)
	// At a rate of 0 or 1, rounding could leave the rate outside its interval.
	return Interval{
		Estimate: rate,
		Low:      max(0, min(rate, center-halfWidth)),
		High:     min(1, max(rate, center+halfWidth)),
	}
}

// Median returns the middle value, or the mean of the middle two.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := sortedCopy(values)
	return sorted[(len(sorted)-1)/2]/2 + sorted[len(sorted)/2]/2
}

// Ratio compares the costs of a solver and a baseline. The mean leaves out
// whatever either failed to solve, so it says nothing without the counts.
type Ratio struct {
	Mean           float64 // geometric mean of cost/baseline over what both solved
	Solved         int
	BaselineSolved int
	BothSolved     int
}

// EvaluationRatio compares costs[i] with baseline[i].
func EvaluationRatio(costs, baseline []float64) Ratio {
	var ratio Ratio
	var logSum float64
	for i, cost := range costs {
		solved, baselineSolved := !math.IsInf(cost, 1), !math.IsInf(baseline[i], 1)
		if solved {
			ratio.Solved++
		}
		if baselineSolved {
			ratio.BaselineSolved++
		}
		if solved && baselineSolved {
			ratio.BothSolved++
			logSum += math.Log(cost / baseline[i])
		}
	}
	ratio.Mean = math.Exp(logSum / float64(ratio.BothSolved))
	return ratio
}

func sortedCopy(values []float64) []float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted
}
