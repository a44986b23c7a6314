package kernels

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

// solveBand computes B = U⁻ᵀB, where B is rows × cols.
func (l *loops) solveBand(u, b block, rows, cols int) {
	for i := 0; i < rows; {
		height, strip := stripRows(rows-i), b.from(i, 0)
		if ahead, depth := l.catchUp(i, rows-i); depth > 0 {
			l.subtractProduct(strip, block{u.from(i-depth, i).data, 1}, u.stride, b.from(i-depth, 0), ahead, cols, depth)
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
		if ahead, depth := l.catchUp(rows-end, end); depth > 0 {
			l.subtractProduct(b.from(end-ahead, 0), u.from(end-ahead, end), 1, b.from(end, 0), ahead, cols, depth)
		}
		// Read from its last entry backwards, an upper triangle is a lower one.
		var t triangle
		last := end - 1
		t.load(u.data, last*u.stride+last, -u.stride, -1, height)
		l.substitute(&t, b.data, last*b.stride, -b.stride, height, cols)
		end -= height
	}
}
