package kernels

import (
	"math"

	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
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

// SolveMatrix computes B = U⁻¹B.
func (s *Set) SolveMatrix(u, b Matrix) {
	n, cols := u.Rows, b.Cols
	factor, x := u.checked(n, n), b.checked(n, cols)
	for end := n; end > 0 && cols > 0; {
		top := n - bandEnd(n-end, n)
		s.solveBandUpward(factor.from(top, top), x.from(top, 0), end-top, cols)
		if top > 0 {
			s.multiply(&product{
				rows: top, cols: cols, depth: end - top,
				c: x, a: factor.from(0, top), b: x.from(top, 0), mode: subtract,
			})
		}
		end = top
	}
}

// bandEnd returns the end of the band of rows that starts at top.
func bandEnd(top, n int) int {
	if n-top <= 2*bandRows {
		return n
	}
	return top + bandRows + (n-top)%quad
}

// stripRows returns the height of the next strip when left rows remain.
func stripRows(left int) int { return (left-1)&(quad-1) + 1 }

// factorBand turns the first rows of a cols × cols matrix into those of U.
func (l *loops) factorBand(u block, rows, cols int) bool {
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
			l.substitute(&t, strip.data, height, strip.stride, height, cols-i)
		}
	}
	return true
}

// solveBand computes B = U⁻ᵀB, where B is rows × cols.
func (l *loops) solveBand(u, b block, rows, cols int) {
	for i := 0; i < rows; {
		height, strip := stripRows(rows-i), b.from(i, 0)
		if i > 0 {
			l.subtractProduct(strip, block{u.data[i:], 1}, u.stride, b, height, cols, i)
		}
		var t triangle
		t.load(u.data, i*u.stride+i, 1, u.stride, height)
		l.substitute(&t, strip.data, 0, b.stride, height, cols)
		i += height
	}
}

// solveBandUpward computes B = U⁻¹B, where B is rows × cols.
func (l *loops) solveBandUpward(u, b block, rows, cols int) {
	for end := rows; end > 0; {
		height := stripRows(end)
		if top := end - height; end < rows {
			l.subtractProduct(b.from(top, 0), u.from(top, end), 1, b.from(end, 0), height, cols, rows-end)
		}
		// Read from its last entry backwards, an upper triangle is a lower one.
		var t triangle
		last := end - 1
		t.load(u.data, last*u.stride+last, -u.stride, -1, height)
		l.substitute(&t, b.data, last*b.stride, -b.stride, height, cols)
		end -= height
	}
}

// triangle is a diagonal block of U, of order up to four, as a lower triangle
// packed by rows and with reciprocals on its diagonal.
type triangle [quad * (quad + 1) / 2]float64

// load takes entry (i, j) from u[first + i·down + j·across].
func (t *triangle) load(u []float64, first, down, across, order int) {
	next := 0
	for i := range order {
		for j := range i {
			t[next+j] = u[first+i*down+j*across]
		}
		t[next+i] = 1 / u[first+i*(down+across)]
		next += i + 1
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

// substitute computes B = T⁻¹B for the strip B whose rows start at b[first],
// b[first+stride] and so on.
func (l *loops) substitute(t *triangle, b []float64, first, stride, height, cols int) {
	if height == quad && l.assembly == wide {
		avx512.Substitute(&b[first], stride, cols, (*[10]float64)(t))
		return
	}
	n := 0
	if height == quad {
		n = l.narrowPart(cols)
	}
	if n > 0 {
		asm.Substitute(&b[first], stride, n, (*[10]float64)(t))
	}
	for i, next := 0, 0; n < cols && i < height; i, next = i+1, next+i+1 {
		row := b[first+i*stride:][n:cols]
		for k := range i {
			l.axpy(-t[next+k], b[first+k*stride:][n:cols], row)
		}
		for j := range row {
			row[j] *= t[next+i]
		}
	}
}
