package kernels

import (
	"math"
	"slices"
)

const (
	epsilon = 0x1p-53 // the unit roundoff
	// negligible is far below the rounding of a matrix scaled to norm 1, and
	// its square is far above underflow.
	negligible = 0x1p-200
)

// Eigen finds the eigenvalues of the symmetric A in ascending order, and its
// eigenvectors as the rows of vectors, unless that is the zero Matrix. It reads
// the upper triangle of A and may destroy A. It returns false if A is not
// finite.
//
// The method is Householder's reduction to tridiagonal form, then QL.
func (s *Set) Eigen(a Matrix, values []float64, vectors Matrix) bool {
	n := a.Rows
	source, wanted := a.checked(n, n), vectors.Rows > 0
	var out block
	if wanted {
		out = vectors.checked(n, n)
	}
	if values = head(values, n); n == 0 {
		return true
	}
	e := s.newEigensolver(values)
	exponent, finite := e.load(source)
	if !finite {
		return false
	}
	e.tridiagonalize()
	if wanted {
		e.accumulate()
	}
	if !e.diagonalize(wanted) {
		return false
	}
	e.sortInto(out, wanted)
	for i, v := range values {
		values[i] = math.Ldexp(v, exponent)
	}
	return true
}

// eigensolver works in scratch whose rows are aligned, and padded with zeros to
// a whole number of vectors.
type eigensolver struct {
	*loops
	n int
	// a holds the matrix, and then a Householder vector in each row.
	a block
	// z holds the eigenvectors in rows.
	z block
	// pair holds rows v, w, v: its first two against its last two make vwᵀ + wvᵀ.
	pair block
	// offDiagonal[i] joins diagonal[i] and diagonal[i+1].
	diagonal, offDiagonal []float64
	// rotations holds the cosines and sines of one QL sweep.
	rotations [][2]float64
}

func (s *Set) newEigensolver(values []float64) eigensolver {
	n := len(values)
	stride := s.padded(n)
	s.work = resized(s.work, (2*n+4)*stride+alignSlack)
	clear(s.work)
	s.rotations = slices.Grow(s.rotations[:0], n)[:n]
	work := block{aligned(s.work), stride}
	return eigensolver{
		loops: &s.loops, n: n, a: work, z: work.from(n, 0), pair: work.from(2*n, 0),
		diagonal: values, offDiagonal: work.row(2*n+3, n), rotations: s.rotations,
	}
}

// load copies the matrix, divided by 2^exponent to bring its entries near 1.
func (e *eigensolver) load(source block) (exponent int, finite bool) {
	var largest uint64 // as bits, which order magnitudes and put NaN on top
	for i := range e.n {
		for _, v := range source.row(i, e.n)[i:] {
			largest = max(largest, math.Float64bits(v)&^(1<<63))
		}
	}
	if largest >= math.Float64bits(math.Inf(1)) {
		return 0, false
	}
	_, exponent = math.Frexp(math.Float64frombits(largest))
	exponent = min(max(exponent, -1000), 1000)
	scale := math.Ldexp(1, -exponent)
	for i := range e.n {
		from, to := source.row(i, e.n), e.a.row(i, e.n)
		for j := i; j < len(from); j++ {
			to[j] = scale * from[j]
			e.a.data[j*e.a.stride+i] = to[j]
		}
	}
	return exponent, true
}

// tridiagonalize clears each row left of its subdiagonal, from the last up, by a
// reflection I − vvᵀ of the rows and columns before it. It leaves v in the row.
func (e *eigensolver) tridiagonalize() {
	for i := e.n - 1; i > 0; i-- {
		e.diagonal[i] = e.a.data[i*e.a.stride+i]
		v := e.a.row(i, e.padded(i))
		clear(v[i:])
		var reflects bool
		if e.offDiagonal[i-1], reflects = e.householder(v, i-1); !reflects {
			continue
		}
		w := e.pair.row(1, len(v))
		clear(w[i:])
		e.mulVec(w[:i], e.a, v)
		e.axpy(-e.dot(v, w)/2, v, w)
		copy(e.pair.row(0, len(v)), v)
		copy(e.pair.row(2, len(v)), v)
		e.subtractProduct(e.a, block{e.pair.data, 1}, e.pair.stride, e.pair.from(1, 0), i, len(v), 2)
	}
	e.diagonal[0] = e.a.data[0]
}

// householder replaces x with the v for which (I − vvᵀ)x is zero but for entry
// last, and returns that entry. If x is so already, v is zero.
func (e *eigensolver) householder(x []float64, last int) (entry float64, reflects bool) {
	pivot := x[last]
	x[last] = 0
	rest := e.dot(x, x)
	if rest < negligible*negligible {
		clear(x)
		return pivot, false
	}
	norm := math.Copysign(math.Sqrt(rest+pivot*pivot), pivot)
	x[last] = pivot + norm
	scale := 1 / math.Sqrt(norm*x[last])
	for j := range x {
		x[j] *= scale
	}
	return -norm, true
}

// accumulate sets Z to the product of the reflections.
func (e *eigensolver) accumulate() {
	for i := range e.n {
		if i >= 2 {
			v, zv := e.a.row(i, e.padded(i)), e.pair.row(0, i)
			e.mulVec(zv, e.z, v)
			e.subtractProduct(e.z, block{zv, 1}, 0, block{v, 0}, i, len(v), 1)
		}
		e.z.data[i*e.z.stride+i] = 1
	}
}

// sortInto sorts the eigenvalues by selection, and copies out their vectors.
func (e *eigensolver) sortInto(out block, vectors bool) {
	d := e.diagonal
	for i := range d {
		least, value := i, d[i]
		for j := i + 1; j < len(d); j++ {
			if d[j] < value {
				least, value = j, d[j]
			}
		}
		d[i], d[least] = value, d[i]
		if vectors {
			copy(out.row(i, e.n), e.z.row(least, e.n))
			copy(e.z.row(least, e.n), e.z.row(i, e.n))
		}
	}
}
