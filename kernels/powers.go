package kernels

import (
	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// AddPowers computes y += square·t² + cube·t³ + fourth·t⁴ entry by entry, over
// the length of y.
func (s *Set) AddPowers(y, t []float64, square, cube, fourth float64) {
	t = head(t, len(y))
	if s.assembly == wide && len(y) > 0 {
		avx512.AddPowers(&y[0], &t[0], len(y), square, cube, fourth)
		return
	}
	n := s.narrowPart(len(y))
	if n > 0 {
		asm.AddPowers(&y[0], &t[0], n, square, cube, fourth)
	}
	for j := n; j < len(y); j++ {
		y[j] += t[j] * t[j] * (square + t[j]*(cube+t[j]*fourth))
	}
}

// PowerForms returns Σ aᵀ·Tᵏ·a over the rows a of A, for k = 2, 3 and 4, where
// Tᵏ raises each entry of the symmetric T to the power k. It reads the upper
// triangle of T, once for every four rows of A.
func (s *Set) PowerForms(t, a Matrix) (square, cube, fourth float64) {
	n := a.Cols
	products, rows := t.checked(n, n), a.checked(a.Rows, n)
	for first := 0; first < a.Rows && n > 0; {
		// A single row stands for all four, and three of their factors are zero.
		group, height := rows.from(first, 0), quad
		if a.Rows-first < quad {
			group.stride, height = 0, 1
		}
		for i := range n {
			var x [quad]float64
			own := 0.0
			for r := range height {
				v := group.data[r*group.stride+i]
				x[r], own = 2*v, own+v*v // an entry off the diagonal stands for both triangles
			}
			row := products.row(i, n)[i:]
			s2, s3, s4 := s.powerSums(row[1:], group.from(0, i+1), &x)
			term := own * row[0] * row[0]
			square, cube, fourth = square+(s2+term), cube+(s3+term*row[0]), fourth+(s4+term*row[0]*row[0])
		}
		first += height
	}
	return square, cube, fourth
}

// powerSums returns Σ w·t², Σ w·t³ and Σ w·t⁴, where w = Aᵀ·x for four rows of A.
func (l *loops) powerSums(t []float64, a block, x *[quad]float64) (square, cube, fourth float64) {
	var sums [quad]float64
	n := l.narrowPart(len(t))
	if l.assembly == wide && len(t) > 0 {
		n = len(t)
		avx512.PowerSums(&sums, &t[0], &a.data[0], a.stride, n, x)
	} else if n > 0 {
		asm.PowerSums(&sums, &t[0], &a.data[0], a.stride, n, x)
	}
	square, cube, fourth = sums[0], sums[1], sums[2]
	for j := n; j < len(t); j++ {
		w := x[0]*a.data[j] + x[1]*a.data[a.stride+j] + x[2]*a.data[2*a.stride+j] + x[3]*a.data[3*a.stride+j]
		term := w * t[j] * t[j]
		square, cube, fourth = square+term, cube+term*t[j], fourth+term*t[j]*t[j]
	}
	return square, cube, fourth
}
