package stats

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// resamples is the paper's B.
const resamples = 10_000

// ClusterBootstrap returns the mean of all values with its percentile
// interval. It draws whole clusters, because the values within one (the seeds
// of a problem) are not independent. One cluster gives no interval.
func ClusterBootstrap(clusters [][]float64, random *rand.Rand) Interval {
	sums, sizes := make([]float64, len(clusters)), make([]float64, len(clusters))
	for i, cluster := range clusters {
		sums[i], sizes[i] = floats.Sum(cluster), float64(len(cluster))
	}
	mean := floats.Sum(sums) / floats.Sum(sizes)
	if len(clusters) < 2 {
		return Interval{Estimate: mean, Low: math.NaN(), High: math.NaN()}
	}

	means := make([]float64, resamples)
	for b := range means {
		var sum, size float64
		for range clusters {
			drawn := random.IntN(len(clusters))
			sum += sums[drawn]
			size += sizes[drawn]
		}
		means[b] = sum / size
	}
	slices.Sort(means)
	return Interval{
		Estimate: mean,
		Low:      stat.Quantile(0.025, stat.Empirical, means, nil),
		High:     stat.Quantile(0.975, stat.Empirical, means, nil),
	}
}
