package subproblem

import (
	"math"

	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// exponent returns ⌊log₂ x⌋, and for zero a number below that of any float.
func exponent(x float64) int {
	if x == 0 {
		return -1 << 14
	}
	_, e := math.Frexp(x)
	return e - 1
}

// shift writes src·2^by to dst.
func shift(dst, src []float64, by int) {
	if by < -1000 || by > 1000 { // the factor itself may not be a float
		for i, v := range src {
			dst[i] = math.Ldexp(v, by)
		}
		return
	}
	factor := math.Ldexp(1, by)
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = v * factor
	}
}

// largest returns the largest magnitude in x, or NaN if x holds one.
func largest(x []float64) float64 {
	// Without its sign, a float orders as its bits do, with NaN on top.
	var top uint64
	for _, v := range x {
		top = max(top, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(top >> 1)
}

// normalize divides x by its length, which it returns. It leaves zero alone,
// and its squares neither overflow nor underflow.
func normalize(set *kernels.Set, x []float64) float64 {
	squared, unit := set.Dot(x, x), 1.0
	if !(squared > 1e-200 && squared < 1e200) {
		if unit = largest(x); unit == 0 {
			return 0
		}
		for i := range x {
			x[i] /= unit
		}
		squared = set.Dot(x, x)
	}
	length := math.Sqrt(squared)
	vec.Scale(x, 1/length)
	return length * unit
}

// resize gives each slice the length n and unspecified contents.
func resize(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = vec.Resized(*v, n)
	}
}
