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
// triangle of T.
func (s *Set) PowerForms(t, a Matrix) (square, cube, fourth float64) {
	n := a.Cols
	products, rows := t.checked(n, n), a.checked(a.Rows, n)
	s.work = resized(s.work, n+a.Rows)
	outer, column := s.work[:n], s.work[n:]
	for i := 0; i < n && a.Rows > 0; i++ {
		for r := range column {
			column[r] = a.At(r, i)
		}
		clear(outer[i:])
		s.addMulVecT(outer[i:], 2, rows.from(0, i), column)
		outer[i] /= 2 // the rest of the row stands for both triangles
		s2, s3, s4 := s.powerSums(outer[i:], products.row(i, n)[i:])
		square, cube, fourth = square+s2, cube+s3, fourth+s4
	}
	return square, cube, fourth
}

// powerSums returns Σ w·t², Σ w·t³ and Σ w·t⁴. w is not empty.
func (l *loops) powerSums(w, t []float64) (square, cube, fourth float64) {
	var sums [quad]float64
	n := l.narrowPart(len(w))
	if l.assembly == wide {
		n = len(w)
		avx512.PowerSums(&sums, &w[0], &t[0], n)
	} else if n > 0 {
		asm.PowerSums(&sums, &w[0], &t[0], n)
	}
	square, cube, fourth = sums[1], sums[2], sums[3]
	for j := n; j < len(w); j++ {
		term := w[j] * t[j] * t[j]
		square, cube, fourth = square+term, cube+term*t[j], fourth+term*t[j]*t[j]
	}
	return square, cube, fourth
}
