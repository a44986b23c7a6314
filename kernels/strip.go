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

// bandEnd returns the end of the band of rows that starts at top.
func bandEnd(top, n int) int {
	if n-top <= 2*bandRows {
		return n
	}
	return top + bandRows + (n-top)%quad
}

// stripRows returns the height of the next strip when left rows remain.
func stripRows(left int) int { return (left-1)&(quad-1) + 1 }

// catchUp plans the product that comes before a strip, when done rows of a band
// are finished and left remain: it removes the last depth finished rows from the
// next height rows. A wide set's tiles hold two strips, so the second of a pair
// lacks only the first.
func (l *loops) catchUp(done, left int) (height, depth int) {
	switch {
	case l.assembly != wide || left%quad != 0:
		return stripRows(left), done
	case left%(2*quad) == 0:
		return 2 * quad, done
	case done >= quad:
		return quad, quad
	}
	return quad, done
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
