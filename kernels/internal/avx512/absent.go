//go:build !amd64 || purego

package avx512

const absent = "avx512: this build holds no AVX-512"

// Dot is absent from this build.
func Dot(x, y *float64, n int) float64 { panic(absent) }

// Axpy is absent from this build.
func Axpy(a float64, x, y *float64, n int) { panic(absent) }

// Rotate is absent from this build.
func Rotate(z *float64, stride, cols int, rotations *[2]float64, count int) { panic(absent) }

// MulVec is absent from this build.
func MulVec(y, a *float64, stride, rows, cols int, x *float64) { panic(absent) }

// AddMulVecT is absent from this build.
func AddMulVecT(y, a *float64, stride, rows, cols int, x *float64, alpha float64) { panic(absent) }

// SlimMulVecT is absent from this build.
func SlimMulVecT(y, a *float64, stride, rows, cols int, x *float64) { panic(absent) }

// Substitute is absent from this build.
func Substitute(b *float64, stride, cols int, triangle *[10]float64) { panic(absent) }

// Sweep is absent from this build.
func Sweep(u *float64, stride, cols int, w *float64, steps *[4][3]float64) { panic(absent) }

// AddPowers is absent from this build.
func AddPowers(y, t *float64, n int, square, cube, fourth float64) { panic(absent) }

// PowerSums is absent from this build.
func PowerSums(sums *[4]float64, t, a *float64, stride, n int, x *[4]float64) { panic(absent) }

// Product is absent from this build.
func Product(c *float64, cStride int, a *float64, aStride, aStep int, b *float64, bStride, rows, cols, depth, mode int) {
	panic(absent)
}

// Pack is absent from this build.
func Pack(panel, b *float64, stride, cols, depth int, w *float64) { panic(absent) }

// PackT is absent from this build.
func PackT(panel, b *float64, stride, cols, depth int, w *float64) { panic(absent) }

// Peak is absent from this build.
func Peak(rounds int) { panic(absent) }
