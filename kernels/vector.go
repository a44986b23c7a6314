package kernels

import (
	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// Dot returns xᵀy, over the length of x.
func (s *Set) Dot(x, y []float64) float64 { return s.dot(x, head(y, len(x))) }

// Axpy computes y += a·x, over the length of x.
func (s *Set) Axpy(a float64, x, y []float64) { s.axpy(a, x, head(y, len(x))) }

// MulVec computes y = A·x.
func (s *Set) MulVec(y []float64, a Matrix, x []float64) {
	s.mulVec(head(y, a.Rows), a.checked(a.Rows, a.Cols), head(x, a.Cols))
}

// MulVecT computes y = Aᵀ·x.
func (s *Set) MulVecT(y []float64, a Matrix, x []float64) {
	y, x = head(y, a.Cols), head(x, a.Rows)
	rows := a.checked(a.Rows, a.Cols)
	if s.assembly == wide && len(x) > 0 && len(y) > 0 && len(y) <= avx512.PanelCols {
		avx512.SlimMulVecT(&y[0], &rows.data[0], rows.stride, len(x), len(y), &x[0])
		return
	}
	clear(y)
	s.addMulVecT(y, 1, rows, x)
}

func (l *loops) dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	if l.assembly == wide && len(x) > 0 {
		return avx512.Dot(&x[0], &y[0], len(x))
	}
	n := l.narrowPart(len(x))
	if n > 0 {
		sum = asm.Dot(&x[0], &y[0], n)
	}
	for i := n; i < len(x); i++ {
		sum += x[i] * y[i]
	}
	return sum
}

func (l *loops) axpy(a float64, x, y []float64) {
	y = y[:len(x)]
	if l.assembly == wide && len(x) > 0 {
		avx512.Axpy(a, &x[0], &y[0], len(x))
		return
	}
	n := l.narrowPart(len(x))
	if n > 0 {
		asm.Axpy(a, &x[0], &y[0], n)
	}
	for i := n; i < len(x); i++ {
		y[i] += a * x[i]
	}
}

// mulVec computes y = A·x, where A is len(y) × len(x).
func (l *loops) mulVec(y []float64, a block, x []float64) {
	n := len(x)
	if n == 0 {
		clear(y)
		return
	}
	if l.assembly == wide && len(y) >= quad {
		avx512.MulVec(&y[0], &a.data[0], a.stride, len(y), n, &x[0])
		return
	}
	if l.narrowPart(min(len(y), n)) > 0 {
		asm.MulVec(&y[0], &a.data[0], a.stride, len(y), n, &x[0])
		return
	}
	i := 0
	for ; i+4 <= len(y); i += 4 {
		a0, a1, a2, a3 := a.row(i, n), a.row(i+1, n), a.row(i+2, n), a.row(i+3, n)
		var y0, y1, y2, y3 float64
		for j, v := range x {
			y0, y1, y2, y3 = y0+a0[j]*v, y1+a1[j]*v, y2+a2[j]*v, y3+a3[j]*v
		}
		y[i], y[i+1], y[i+2], y[i+3] = y0, y1, y2, y3
	}
	for ; i < len(y); i++ {
		y[i] = l.dot(x, a.row(i, n))
	}
}

// addMulVecT computes y += alpha·Aᵀ·x, where A is len(x) × len(y).
func (l *loops) addMulVecT(y []float64, alpha float64, a block, x []float64) {
	n := len(y)
	if n == 0 || len(x) == 0 {
		return
	}
	if l.assembly == wide {
		avx512.AddMulVecT(&y[0], &a.data[0], a.stride, len(x), n, &x[0], alpha)
		return
	}
	if l.narrowPart(n) > 0 {
		asm.AddMulVecT(&y[0], &a.data[0], a.stride, len(x), n, &x[0], alpha)
		return
	}
	i := 0
	for ; i+4 <= len(x); i += 4 {
		a0, a1, a2, a3 := a.row(i, n), a.row(i+1, n), a.row(i+2, n), a.row(i+3, n)
		x0, x1, x2, x3 := alpha*x[i], alpha*x[i+1], alpha*x[i+2], alpha*x[i+3]
		for j := range y {
			y[j] += x0*a0[j] + x1*a1[j] + x2*a2[j] + x3*a3[j]
		}
	}
	for ; i < len(x); i++ {
		l.axpy(alpha*x[i], a.row(i, n), y)
	}
}
