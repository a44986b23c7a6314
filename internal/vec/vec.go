// Package vec holds the small slice helpers that the methods and parts share.
// Arithmetic whose speed matters is in package kernels.
package vec

import (
	"math"
	"slices"
)

// Resized returns s with length n and unspecified contents, reusing its storage.
func Resized[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

// Zeros returns n zeros in the storage of s.
func Zeros(s []float64, n int) []float64 {
	s = Resized(s, n)
	clear(s)
	return s
}

// Fill sets each entry of x to value.
func Fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}

// Scale multiplies each entry of x by factor.
func Scale(x []float64, factor float64) {
	for i := range x {
		x[i] *= factor
	}
}

// FirstNonFinite returns the index of the first NaN or infinity in x, or -1.
func FirstNonFinite(x []float64) int {
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}

// SquaredDistance returns ‖x − y‖².
func SquaredDistance(x, y []float64) float64 {
	sum := 0.0
	for i, xi := range x {
		sum += (xi - y[i]) * (xi - y[i])
	}
	return sum
}

// Distance returns ‖x − y‖.
func Distance(x, y []float64) float64 {
	return math.Sqrt(SquaredDistance(x, y))
}

// Displacement writes the scaled displacement (x − center)/radius of (17) to u.
func Displacement(u, x, center []float64, radius float64) {
	for i := range u {
		u[i] = (x[i] - center[i]) / radius
	}
}
