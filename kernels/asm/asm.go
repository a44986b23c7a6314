//go:build (amd64 || arm64) && !purego

package asm

// Built says whether this build holds assembly.
const Built = true

// Dot returns Σ x[i]·y[i]. n is a multiple of 4.
//
//go:noescape
func Dot(x, y *float64, n int) float64

// Axpy computes y[i] += a·x[i]. n is a multiple of 4.
//
//go:noescape
func Axpy(a float64, x, y *float64, n int)

// Rotate applies count rotations {cos, sin} to adjacent rows, from the row at z
// upward: above, row = cos·above − sin·row, sin·above + cos·row. cols is a
// multiple of 4, and count is positive.
//
//go:noescape
func Rotate(z *float64, stride, cols int, rotations *[2]float64, count int)

// MulVec computes y = A·x. rows and cols are at least 4.
//
//go:noescape
func MulVec(y, a *float64, stride, rows, cols int, x *float64)

// AddMulVecT computes y += alpha·Aᵀ·x. cols is at least 4.
//
//go:noescape
func AddMulVecT(y, a *float64, stride, rows, cols int, x *float64, alpha float64)

// Substitute computes B = L⁻¹B for four rows of B. triangle holds the lower
// triangular L by rows, with reciprocals on its diagonal. cols is a multiple
// of 4.
//
//go:noescape
func Substitute(b *float64, stride, cols int, triangle *[10]float64)

// Sweep computes u, w = keep·u + take·w, w + give·u for four rows u in turn,
// each with its own step {keep, take, give}. cols is a multiple of 4, and
// stride may be negative.
//
//go:noescape
func Sweep(u *float64, stride, cols int, w *float64, steps *[4][3]float64)

// AddPowers computes y[i] += square·t[i]² + cube·t[i]³ + fourth·t[i]⁴. n is a
// multiple of 4.
//
//go:noescape
func AddPowers(y, t *float64, n int, square, cube, fourth float64)

// PowerSums computes sums[k] = Σ w[i]·t[i]ᵏ⁺² for k < 3, where w = Aᵀ·x for four
// rows of A. n is a multiple of 4.
//
//go:noescape
func PowerSums(sums *[4]float64, t, a *float64, stride, n int, x *[4]float64)

// Product computes C = A·B if mode is 0, C += A·B if it is positive, and
// C −= A·B if it is negative. A[i][k] is a[i·aStride + k·aStep]. cols is from 4
// to [PanelCols], and rows and depth are positive.
//
//go:noescape
func Product(c *float64, cStride int, a *float64, aStride, aStep int, b *float64, bStride, rows, cols, depth, mode int)

// Pack computes panel[k][j] = w[k]·B[k][j]. cols is from 4 to [PanelCols], and
// depth is positive.
//
//go:noescape
func Pack(panel, b *float64, stride, cols, depth int, w *float64)

// PackT computes panel[k][j] = w[k]·B[j][k] for j < 4. depth is a multiple of 4.
//
//go:noescape
func PackT(panel, b *float64, stride, depth int, w *float64)

// PackRows weights four rows of B by w, and interleaves them for
// [InnerProducts]. depth is at least 4, and panel holds 4·(depth + 3) entries.
//
//go:noescape
func PackRows(panel, b *float64, stride, depth int, w *float64)

// InnerProducts computes C = A·Bᵀ if mode is 0, and otherwise C += A·Bᵀ, for the
// four rows of B that [PackRows] put in panel. rows is positive.
//
//go:noescape
func InnerProducts(c *float64, cStride int, a *float64, aStride int, panel *float64, rows, depth, mode int)

// Peak runs independent multiply-adds on registers alone, to show the most that
// a core can do. rounds is positive.
func Peak(rounds int)
