package kernels

import (
	"math"

	"github.com/buplab/buplab/kernels/asm"
)

// The triangular kernels work on strips of four rows: a small triangle in
// scalar code, and the rest of the strip in vectors. The n mod 4 odd rows come
// first, so that what is left of every strip is a whole number of vectors.

// bandRows is the number of rows that are finished strip by strip before one
// packed product removes them from the rows below.
const bandRows = 64

// Cholesky overwrites the upper triangle of the symmetric A with U, where
// A = UᵀU. It returns false, and leaves A spoilt, if A is not positive definite
// or not finite.
func (s *Set) Cholesky(a Matrix) bool {
	n, u := a.Rows, a.checked(a.Rows, a.Rows)
	for top := 0; top < n; {
		end := bandEnd(top, n)
		if !s.factorBand(u.from(top, top), end-top, n-top) {
			return false
		}
		if end < n {
			band := u.from(top, end)
			s.multiply(&product{
				rows: n - end, cols: n - end, depth: end - top, upper: true, transposeA: true,
				c: u.from(end, end), a: band, b: band, mode: subtract,
			})
		}
		top = end
	}
	return true
}

// SolveTMatrix computes B = U⁻ᵀB.
func (s *Set) SolveTMatrix(u, b Matrix) {
	n, cols := u.Rows, b.Cols
	factor, x := u.checked(n, n), b.checked(n, cols)
	for top := 0; top < n && cols > 0; {
		end := bandEnd(top, n)
		s.solveBand(factor.from(top, top), x.from(top, 0), end-top, cols)
		if end < n {
			s.multiply(&product{
				rows: n - end, cols: cols, depth: end - top, transposeA: true,
				c: x.from(end, 0), a: factor.from(top, end), b: x.from(top, 0), mode: subtract,
			})
		}
		top = end
	}
}

// bandEnd returns the end of the band of rows that starts at top.
func bandEnd(top, n int) int {
	if n-top <= 2*bandRows {
		return n
	}
	return top + bandRows + (n-top)%lanes
}

// stripRows returns the height of the next strip when left rows remain.
func stripRows(left int) int { return (left-1)&(lanes-1) + 1 }

// factorBand turns the first rows of a cols × cols matrix into those of U.
func (l loops) factorBand(u block, rows, cols int) bool {
	for i := 0; i < rows; {
		height, strip := stripRows(rows-i), u.from(i, i)
		if i > 0 {
			above := u.from(0, i)
			l.subtractProduct(strip, block{above.data, 1}, u.stride, above, height, cols-i, i)
		}
		var t triangle
		if !t.factor(strip, height) {
			return false
		}
		if i += height; i < cols {
			l.substitute(&t, strip.from(0, height), height, cols-i)
		}
	}
	return true
}

// solveBand computes B = U⁻ᵀB, where B is rows × cols.
func (l loops) solveBand(u, b block, rows, cols int) {
	for i := 0; i < rows; {
		height, strip := stripRows(rows-i), b.from(i, 0)
		if i > 0 {
			l.subtractProduct(strip, block{u.data[i:], 1}, u.stride, b, height, cols, i)
		}
		var t triangle
		t.load(u.from(i, i), height)
		l.substitute(&t, strip, height, cols)
		i += height
	}
}

// triangle is the transpose of a diagonal block of U, of order up to four,
// packed by rows and with reciprocals on its diagonal.
type triangle [lanes * (lanes + 1) / 2]float64

func (t *triangle) load(u block, order int) {
	next := 0
	for j := range order {
		for i := range j {
			t[next+i] = u.data[i*u.stride+j]
		}
		t[next+j] = 1 / u.data[j*u.stride+j]
		next += j + 1
	}
}

// factor factorises a diagonal block in place, and loads it.
func (t *triangle) factor(u block, order int) bool {
	for i := range order {
		row := u.row(i, order)
		pivot := row[i]
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		// The next pivot waits for a division only, not for the square root.
		for j := i + 1; j < order; j++ {
			below, ratio := u.row(j, order), row[j]/pivot
			for k := j; k < order; k++ {
				below[k] -= ratio * row[k]
			}
		}
		row[i] = math.Sqrt(pivot)
		inverse := 1 / row[i]
		t[i*(i+1)/2+i] = inverse
		for j := i + 1; j < order; j++ {
			row[j] *= inverse
			t[j*(j+1)/2+i] = row[j]
		}
	}
	return true
}

// substitute computes B = T⁻¹B for a strip B.
func (l loops) substitute(t *triangle, b block, height, cols int) {
	n := 0
	if height == lanes {
		n = l.vectorPart(cols)
	}
	if n > 0 {
		asm.Substitute(&b.data[0], b.stride, n, (*[10]float64)(t))
	}
	for i, next := 0, 0; n < cols && i < height; i, next = i+1, next+i+1 {
		row := b.row(i, cols)[n:]
		for k := range i {
			l.axpy(-t[next+k], b.row(k, cols)[n:], row)
		}
		for j := range row {
			row[j] *= t[next+i]
		}
	}
}
