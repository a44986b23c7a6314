package stats

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Effect is the mean of paired differences, with the evidence that it is not 0.
type Effect struct {
	Interval
	// P is that of [Wilcoxon] on the clusters' means, or NaN with fewer than two clusters.
	P float64
	// Clusters counts those that have a difference.
	Clusters int
}

// PairedEffect weighs differences that come in clusters, as [ClusterBootstrap] does.
func PairedEffect(clusters [][]float64) Effect {
	clusters = slices.DeleteFunc(slices.Clone(clusters), func(c []float64) bool { return len(c) == 0 })
	// A fresh stream makes each interval the same whatever else is in the report.
	effect := Effect{Interval: ClusterBootstrap(clusters, rand.New(rand.NewPCG(0, 0))), P: math.NaN(), Clusters: len(clusters)}
	if len(clusters) > 1 {
		means := make([]float64, len(clusters))
		for i, cluster := range clusters {
			means[i] = stat.Mean(cluster, nil)
		}
		effect.P = Wilcoxon(means, make([]float64, len(means)))
	}
	return effect
}

// Sign is +1 or −1 if the whole interval lies on that side of 0, and otherwise 0.
func (i Interval) Sign() int {
	switch {
	case i.Low > 0:
		return +1
	case i.High < 0:
		return -1
	}
	return 0
}

// Exp turns the mean of logarithms into a geometric mean.
func (i Interval) Exp() Interval {
	return Interval{Estimate: math.Exp(i.Estimate), Low: math.Exp(i.Low), High: math.Exp(i.High)}
}

// LogRatios returns ln(x[i]/y[i]) for each pair in which both are finite.
func LogRatios(x, y []float64) []float64 {
	var logs []float64
	for i := range x {
		if !math.IsInf(x[i], 1) && !math.IsInf(y[i], 1) {
			logs = append(logs, math.Log(x[i])-math.Log(y[i]))
		}
	}
	return logs
}
