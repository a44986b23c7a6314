package vec

import "math"

// Positive reports whether v is positive and finite.
func Positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

// NearestPowerOfTwo rounds a positive v to a factor that scales without rounding.
func NearestPowerOfTwo(v float64) float64 {
	return math.Ldexp(1, int(min(max(math.Round(math.Log2(v)), -1000), 1000)))
}

// RoundingError returns the error that a few operations leave in value.
func RoundingError(value float64) float64 { return 0x1p-51 * math.Abs(value) }
