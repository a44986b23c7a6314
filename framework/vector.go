package framework

import (
	"math"
	"slices"
)

// resized returns s with length n and unspecified contents, reusing its storage.
func resized[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

func firstNonFinite(values []float64) int {
	for i, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}

func squaredDistance(x, y []float64) float64 {
	sum := 0.0
	for i, xi := range x {
		sum += (xi - y[i]) * (xi - y[i])
	}
	return sum
}

func distance(x, y []float64) float64 {
	return math.Sqrt(squaredDistance(x, y))
}

// displacement writes the scaled displacement (x − center)/radius of (17) to u.
func displacement(u, x, center []float64, radius float64) {
	for i := range u {
		u[i] = (x[i] - center[i]) / radius
	}
}

func positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

func nearestPowerOfTwo(v float64) float64 {
	return math.Ldexp(1, int(min(max(math.Round(math.Log2(v)), -1000), 1000)))
}

func fill(values []float64, v float64) {
	for i := range values {
		values[i] = v
	}
}
