package stats

import (
	"math"
	"slices"
)

// Profile is a rising step function: from At[i] on, Share[i] of the problems
// are solved. Before At[0] none is.
type Profile struct{ At, Share []float64 }

// PerformanceProfiles returns each solver's profile over its cost divided by
// the lowest cost on that problem (Dolan and Moré, 2002). costs[s][p] is the
// cost of solver s on problem p. As in the paper's Figure 4, shares are of the
// problems that some solver solved.
func PerformanceProfiles(costs [][]float64) []Profile {
	if len(costs) == 0 {
		return nil
	}
	ratios := make([][]float64, len(costs))
	for problem := range costs[0] {
		best := math.Inf(1)
		for solver := range costs {
			best = min(best, costs[solver][problem])
		}
		if math.IsInf(best, 1) {
			continue
		}
		for solver := range costs {
			ratios[solver] = append(ratios[solver], costs[solver][problem]/best)
		}
	}
	profiles := make([]Profile, len(costs))
	for solver := range profiles {
		profiles[solver] = cumulative(ratios[solver])
	}
	return profiles
}

// DataProfile returns a solver's profile over its cost in simplex gradients,
// evaluations/(n+1) (Moré and Wild, 2009). Shares are of all problems.
func DataProfile(evaluations []float64, dims []int) Profile {
	gradients := make([]float64, len(evaluations))
	for i, count := range evaluations {
		gradients[i] = count / float64(dims[i]+1)
	}
	return cumulative(gradients)
}

// RatioProfile returns costs[i]/baseline[i] in rising order, for each
// problem that either solves. Where only one does, the ratio is 0 or +Inf.
func RatioProfile(costs, baseline []float64) []float64 {
	var ratios []float64
	for i, cost := range costs {
		if ratio := cost / baseline[i]; !math.IsNaN(ratio) {
			ratios = append(ratios, ratio)
		}
	}
	slices.Sort(ratios)
	return ratios
}

func cumulative(costs []float64) Profile {
	var profile Profile
	sorted := sortedCopy(costs)
	for i, cost := range sorted {
		lastOfItsValue := i+1 == len(sorted) || sorted[i+1] != cost
		if lastOfItsValue && !math.IsInf(cost, 1) {
			profile.At = append(profile.At, cost)
			profile.Share = append(profile.Share, float64(i+1)/float64(len(sorted)))
		}
	}
	return profile
}
