//go:build amd64 && !purego

package avx512

// Dot returns Σ x[i]·y[i].
//
//go:noescape
func Dot(x, y *float64, n int) float64

// Axpy computes y[i] += a·x[i].
//
//go:noescape
func Axpy(a float64, x, y *float64, n int)

// Rotate applies rotations to adjacent rows. cols is a multiple of [Lanes].
//
//go:noescape
func Rotate(z *float64, stride, cols int, rotations *[2]float64, count int)

// MulVec computes y = A·x. rows is at least 4.
//
//go:noescape
func MulVec(y, a *float64, stride, rows, cols int, x *float64)

// AddMulVecT computes y += alpha·Aᵀ·x.
//
//go:noescape
func AddMulVecT(y, a *float64, stride, rows, cols int, x *float64, alpha float64)

// SlimMulVecT computes y = Aᵀ·x. cols is at most [PanelCols], and rows is positive.
//
//go:noescape
func SlimMulVecT(y, a *float64, stride, rows, cols int, x *float64)

// Substitute computes B = L⁻¹B for four rows of B.
//
//go:noescape
func Substitute(b *float64, stride, cols int, triangle *[10]float64)

// Sweep applies a step to each of four rows.
//
//go:noescape
func Sweep(u *float64, stride, cols int, w *float64, steps *[4][3]float64)

// AddPowers computes y[i] += square·t[i]² + cube·t[i]³ + fourth·t[i]⁴.
//
//go:noescape
func AddPowers(y, t *float64, n int, square, cube, fourth float64)

// PowerSums computes sums[k] = Σ w[i]·t[i]ᵏ⁺² for k < 3, where w = Aᵀ·x.
//
//go:noescape
func PowerSums(sums *[4]float64, t, a *float64, stride, n int, x *[4]float64)

// Product assigns, adds or subtracts A·B. cols is at most [PanelCols].
//
//go:noescape
func Product(c *float64, cStride int, a *float64, aStride, aStep int, b *float64, bStride, rows, cols, depth, mode int)

// Pack computes panel[k][j] = w[k]·B[k][j]. cols is at most [PanelCols].
//
//go:noescape
func Pack(panel, b *float64, stride, cols, depth int, w *float64)

// PackT computes panel[k][j] = w[k]·B[j][k] for j < min(cols, [Lanes]), and
// overwrites the rest of that vector. depth is a multiple of 4.
//
//go:noescape
func PackT(panel, b *float64, stride, cols, depth int, w *float64)

// Peak runs independent multiply-adds on registers alone.
func Peak(rounds int)
