package kernels

import (
	"math"

	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// step is a Givens rotation of a row u of U against a carried row w that is
// left unnormalised: u, w = keep·u + take·w, w + give·u. It costs three
// multiplications where a plain rotation costs four, and the next step does not
// wait for its square root.
type step = [3]float64

const keep, take, give = 0, 1, 2

// growthLimit bounds the squared scale of the carried row, far from overflow.
const growthLimit = 1e60

// Update turns U into the factor of UᵀU + xxᵀ, and overwrites x. U may be
// singular, or zero.
func (s *Set) Update(u Matrix, x []float64) {
	n := u.Rows
	factor := u.checked(n, n)
	x = head(x, n)
	// x carries √growth times the row that plain rotations would carry.
	growth, inverseRoot := 1.0, 1.0
	for i := 0; i < n; {
		height, strip := stripRows(n-i), factor.from(i, i)
		w := x[i : i+height]
		var steps [quad]step
		for r := range w {
			row := strip.row(r, len(w))
			p := w[r] * (1 / row[r])
			grown := growth + p*p
			if !(grown < growthLimit && row[r] > 0) {
				s.sweep(factor.data, i*factor.stride+i+height, factor.stride, steps[:r], x[i+height:])
				updateByRotations(factor.from(i+r, i+r), x[i+r:], inverseRoot)
				return
			}
			root := math.Sqrt(grown)
			inverse := 1 / root
			k, t := growth*inverseRoot*inverse, p*inverseRoot*inverse
			steps[r] = step{keep: k, take: t, give: -p}
			row[r] *= root * inverseRoot
			for j := r + 1; j < len(w); j++ {
				row[j], w[j] = k*row[j]+t*w[j], w[j]-p*row[j]
			}
			growth, inverseRoot = grown, inverse
		}
		s.sweep(strip.data, height, factor.stride, steps[:height], x[i+height:])
		i += height
	}
}

// updateByRotations is the textbook update by scale·x. It is slower, but needs
// nothing of the diagonal.
func updateByRotations(u block, x []float64, scale float64) {
	for i := range x {
		x[i] *= scale
	}
	for i := range x {
		row := u.row(i, len(x))
		if r := math.Hypot(row[i], x[i]); r != 0 {
			cos, sin := row[i]/r, x[i]/r
			for j := i; j < len(x); j++ {
				row[j], x[j] = cos*row[j]+sin*x[j], cos*x[j]-sin*row[j]
			}
		}
	}
}

// Downdate turns U into the factor of UᵀU − xxᵀ, and overwrites x. If that is
// not positive definite to working precision, it returns false and leaves U
// unchanged.
//
// The method is LINPACK's: with p = U⁻ᵀx, the rotations that fold p into
// √(1 − pᵀp), from the last row up, also take x out of U.
func (s *Set) Downdate(u Matrix, x []float64) bool {
	n := u.Rows
	factor := u.checked(n, n)
	x = head(x, n)
	s.solveT(factor, x)
	folded := 1 - s.dot(x, x)
	if !(folded > float64(n)*epsilon) {
		return false
	}
	inverseRoot := 1 / math.Sqrt(folded)
	// Each entry of p gives way to the carried row as soon as it is used.
	for end := n; end > 0; end -= quad {
		height := min(quad, end)
		strip, w := factor.from(end-height, end-height), x[end-height:end]
		var steps [quad]step
		for r := len(w) - 1; r >= 0; r-- {
			row, p := strip.row(r, len(w)), w[r]
			grown := folded + p*p
			inverse := 1 / math.Sqrt(grown)
			k, t := folded*inverseRoot*inverse, -p*inverseRoot*inverse
			steps[height-1-r] = step{keep: k, take: t, give: p}
			row[r], w[r] = k*row[r], p*row[r]
			for j := r + 1; j < len(w); j++ {
				row[j], w[j] = k*row[j]+t*w[j], w[j]+p*row[j]
			}
			folded, inverseRoot = grown, inverse
		}
		s.sweep(strip.data, (height-1)*factor.stride+height, -factor.stride, steps[:height], x[end:])
	}
	return true
}

// sweep applies steps to the rows that start at u[first], u[first+stride] and
// so on. The length of w is a multiple of four.
func (l *loops) sweep(u []float64, first, stride int, steps []step, w []float64) {
	n := len(w)
	if n == 0 {
		return
	}
	if len(steps) == quad && l.assembly == wide {
		avx512.Sweep(&u[first], stride, n, &w[0], (*[quad]step)(steps))
		return
	}
	if len(steps) == quad && l.narrowPart(n) > 0 {
		asm.Sweep(&u[first], stride, n, &w[0], (*[quad]step)(steps))
		return
	}
	for r := range steps {
		row := u[first+r*stride:][:n]
		k, t, g := steps[r][keep], steps[r][take], steps[r][give]
		for j, carried := range w {
			row[j], w[j] = k*row[j]+t*carried, carried+g*row[j]
		}
	}
}
