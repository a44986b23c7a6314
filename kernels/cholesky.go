package kernels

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

// factorBand turns the first rows of a cols × cols matrix into those of U.
func (l *loops) factorBand(u block, rows, cols int) bool {
	for i := 0; i < rows; {
		height, strip := stripRows(rows-i), u.from(i, i)
		if ahead, depth := l.catchUp(i, rows-i); depth > 0 {
			above := u.from(i-depth, i)
			l.subtractProduct(strip, block{above.data, 1}, u.stride, above, ahead, cols-i, depth)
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
