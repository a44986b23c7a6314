package kernels

// Solve computes x = U⁻¹x.
func (s *Set) Solve(u Matrix, x []float64) {
	n := u.Rows
	factor := u.checked(n, n)
	x = head(x, n)
	i := n
	for ; i >= quad; i -= quad {
		strip, y := factor.from(i-quad, i-quad), (*[quad]float64)(x[i-quad:])
		y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
		if i < n {
			// A vector load would stall on the four entries just stored, so
			// they are taken singly.
			var known [quad]float64
			s.mulVec(known[:], strip.from(0, 2*quad), x[i+quad:])
			next, recent := strip.from(0, quad), (*[quad]float64)(x[i:])
			y0 = y[0] - known[0] - dot4(next.row(0, quad), recent)
			y1 = y[1] - known[1] - dot4(next.row(1, quad), recent)
			y2 = y[2] - known[2] - dot4(next.row(2, quad), recent)
			y3 = y[3] - known[3] - dot4(next.row(3, quad), recent)
		}
		u0, u1, u2, u3 := strip.row(0, 4), strip.row(1, 4), strip.row(2, 4), strip.row(3, 4)
		// Reciprocals keep the divisions off the chain of dependent steps.
		y3 *= 1 / u3[3]
		y2 = (y2 - u2[3]*y3) * (1 / u2[2])
		y1 = (y1 - u1[3]*y3 - u1[2]*y2) * (1 / u1[1])
		y0 = (y0 - u0[3]*y3 - u0[2]*y2 - u0[1]*y1) * (1 / u0[0])
		y[0], y[1], y[2], y[3] = y0, y1, y2, y3
	}
	for i--; i >= 0; i-- {
		row := factor.row(i, n)
		x[i] = (x[i] - s.dot(row[i+1:], x[i+1:])) / row[i]
	}
}

func dot4(a []float64, x *[quad]float64) float64 {
	return a[3]*x[3] + a[2]*x[2] + a[1]*x[1] + a[0]*x[0]
}

// SolveT computes x = U⁻ᵀx.
func (s *Set) SolveT(u Matrix, x []float64) {
	s.solveT(u.checked(u.Rows, u.Rows), head(x, u.Rows))
}

func (l *loops) solveT(u block, x []float64) {
	n := len(x)
	for i := range n % quad {
		row := u.row(i, n)
		x[i] /= row[i]
		l.axpy(-x[i], row[i+1:], x[i+1:])
	}
	for i := n % quad; i < n; i += quad {
		strip, y := u.from(i, i), (*[quad]float64)(x[i:])
		u0, u1, u2, u3 := strip.row(0, 4), strip.row(1, 4), strip.row(2, 4), strip.row(3, 4)
		y0 := y[0] * (1 / u0[0])
		y1 := (y[1] - u0[1]*y0) * (1 / u1[1])
		y2 := (y[2] - u0[2]*y0 - u1[2]*y1) * (1 / u2[2])
		y3 := (y[3] - u0[3]*y0 - u1[3]*y1 - u2[3]*y2) * (1 / u3[3])
		y[0], y[1], y[2], y[3] = y0, y1, y2, y3
		l.addMulVecT(x[i+quad:], -1, strip.from(0, quad), y[:])
	}
}
