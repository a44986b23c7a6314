package kernels

// AddPowers computes y += square·t² + cube·t³ + fourth·t⁴ entry by entry, over
// the length of y.
func (s *Set) AddPowers(y, t []float64, square, cube, fourth float64) {
	for j, v := range head(t, len(y)) {
		y[j] += v * v * (square + v*(cube+v*fourth))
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
		var s2, s3, s4 float64
		for j, v := range products.row(i, n)[i:] {
			term := outer[i+j] * v * v
			s2, s3, s4 = s2+term, s3+term*v, s4+term*v*v
		}
		square, cube, fourth = square+s2, cube+s3, fourth+s4
	}
	return square, cube, fourth
}
