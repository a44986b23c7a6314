package stats

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// exactLimit is the most differences for which Wilcoxon counts the null
// distribution out in full.
const exactLimit = 50

// Wilcoxon returns the two-sided p-value of the signed-rank test of x[i]
// against y[i]. Equal pairs are dropped, and tied differences share their mean
// rank. The p-value is exact, ties included, for up to 50 unequal pairs; past
// that it is the normal approximation, without a continuity correction.
func Wilcoxon(x, y []float64) float64 {
	var differences []float64
	for i := range x {
		if x[i] != y[i] {
			differences = append(differences, x[i]-y[i])
		}
	}
	slices.SortFunc(differences, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	ranks := doubledRanks(differences)

	var positive, total int
	var squares float64
	for i, rank := range ranks {
		total += rank
		squares += float64(rank) * float64(rank)
		if differences[i] > 0 {
			positive += rank
		}
	}
	smaller := min(positive, total-positive)
	if len(ranks) <= exactLimit {
		return min(1, 2*chanceOfSumAtMost(smaller, ranks))
	}
	null := distuv.Normal{Mu: float64(total) / 2, Sigma: math.Sqrt(squares) / 2}
	return 2 * null.CDF(float64(smaller))
}

// doubledRanks ranks values that are sorted by magnitude. Doubling keeps the
// mean rank of a tie a whole number.
func doubledRanks(sorted []float64) []int {
	ranks := make([]int, 0, len(sorted))
	for first := 0; first < len(sorted); first = len(ranks) {
		end := first + 1
		for end < len(sorted) && math.Abs(sorted[end]) == math.Abs(sorted[first]) {
			end++
		}
		for range end - first {
			ranks = append(ranks, first+1+end)
		}
	}
	return ranks
}

// chanceOfSumAtMost is the chance that the ranks, each kept on the toss of a
// fair coin, sum to at most limit.
func chanceOfSumAtMost(limit int, ranks []int) float64 {
	subsetsWithSum := make([]float64, limit+1)
	subsetsWithSum[0] = 1
	for _, rank := range ranks {
		for sum := limit; sum >= rank; sum-- {
			subsetsWithSum[sum] += subsetsWithSum[sum-rank]
		}
	}
	return math.Ldexp(floats.Sum(subsetsWithSum), -len(ranks))
}

// Holm adjusts a family of p-values for multiple testing (Holm, 1979).
func Holm(p []float64) []float64 {
	ascending, position := slices.Clone(p), make([]int, len(p))
	floats.Argsort(ascending, position)

	adjusted := make([]float64, len(p))
	var highest float64
	for rank, value := range ascending {
		highest = max(highest, float64(len(p)-rank)*value)
		adjusted[position[rank]] = min(1, highest)
	}
	return adjusted
}

// CliffsDelta returns P(x > y) − P(x < y) over all pairs of an x and a y
// (Cliff, 1993). It is −1 when every x is below every y.
func CliffsDelta(x, y []float64) float64 {
	sorted := sortedCopy(y)
	var balance int
	for _, value := range x {
		below := sort.SearchFloat64s(sorted, value)
		above := len(sorted) - sort.Search(len(sorted), func(i int) bool { return sorted[i] > value })
		balance += below - above
	}
	return float64(balance) / (float64(len(x)) * float64(len(y)))
}
