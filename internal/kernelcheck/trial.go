// Package kernelcheck tests a kernel set against the definitions of its
// kernels, evaluated in doubled precision. It shares no arithmetic with package
// kernels. The tests and "buplab bench" both use it.
package kernelcheck

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/buplab/buplab/kernels"
)

// roundoff is the unit u in which the error bounds are stated.
const roundoff = 0x1p-53

// Shape holds the sizes of a call. A kernel uses the first Dims of them.
type Shape [3]int

// Check is the test of one kernel.
type Check struct {
	Kernel string
	Dims   int
	run    func(*trial, Shape)
}

// Layout says how the operands lie in memory.
type Layout struct {
	// Margin is the number of sentinels before and after each operand, and Gap
	// the number between the rows of a matrix.
	Margin, Gap int
	// Sentinel also fills outputs and unread triangles. NaN exposes a stray
	// read, and a finite number a stray update.
	Sentinel float64
	// Alloc, if not nil, provides the memory of each operand.
	Alloc func(n int) []float64
}

// Run calls the kernel once, on seeded random operands. It returns the largest
// error as a share of its bound, and fails if that exceeds 1, or if an input or
// a sentinel has changed.
func (c Check) Run(set *kernels.Set, shape Shape, layout Layout) (float64, error) {
	seed := uint64(shape[0]<<20 + shape[1]<<10 + shape[2])
	t := &trial{Set: set, layout: layout, random: rand.New(rand.NewPCG(seed, 1))}
	c.run(t, shape)
	for _, unchanged := range t.watched {
		t.expect(unchanged(), "it wrote outside its output")
	}
	t.expect(t.worst <= 1, fmt.Sprintf("its error is %.3g times the bound", t.worst))
	if t.failure != nil {
		return t.worst, fmt.Errorf("%s %s at %v: %w", set.Name(), c.Kernel, shape[:c.Dims], t.failure)
	}
	return t.worst, nil
}

type trial struct {
	*kernels.Set
	layout  Layout
	random  *rand.Rand
	watched []func() bool
	worst   float64
	failure error
}

func (t *trial) expect(ok bool, complaint string) {
	if !ok && t.failure == nil {
		t.failure = errors.New(complaint)
	}
}

// within records an error against a bound in units of roundoff.
func (t *trial) within(err, bound float64) {
	if err != 0 {
		t.worst = max(t.worst, math.Abs(err)/(bound*roundoff)) // NaN stays
	}
}

// output returns a matrix full of sentinels, with more of them round it.
func (t *trial) output(rows, cols int) kernels.Matrix {
	l := t.layout
	stride, size := cols+l.Gap, 0
	if rows > 0 && cols > 0 {
		size = (rows-1)*stride + cols
	}
	memory := make([]float64, size+2*l.Margin)
	if l.Alloc != nil {
		memory = l.Alloc(len(memory))
	}
	for i := range memory {
		memory[i] = l.Sentinel
	}
	t.watched = append(t.watched, func() bool {
		for i, v := range memory {
			at := i - l.Margin
			if (at < 0 || at >= size || at%stride >= cols) && !sameBits(v, l.Sentinel) {
				return false
			}
		}
		return true
	})
	return kernels.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: memory[l.Margin:][:size:size]}
}

// filled returns an operand with the entries of from, or its upper triangle.
func (t *trial) filled(from kernels.Matrix, upperOnly bool) kernels.Matrix {
	m := t.output(from.Rows, from.Cols)
	for i := range m.Rows {
		first := 0
		if upperOnly {
			first = i
		}
		copy(m.Row(i)[first:], from.Row(i)[first:])
	}
	return m
}

// constant marks m as an operand that must not change.
func (t *trial) constant(m kernels.Matrix) kernels.Matrix {
	before := slices.Clone(m.Data)
	t.watched = append(t.watched, func() bool { return slices.EqualFunc(m.Data, before, sameBits) })
	return m
}

// input returns a random operand that must not change.
func (t *trial) input(rows, cols int) kernels.Matrix {
	return t.constant(t.filled(t.normal(rows, cols), false))
}

func (t *trial) normal(rows, cols int) kernels.Matrix {
	m := kernels.NewMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = t.random.NormFloat64()
	}
	return m
}

// factor returns a well-conditioned upper triangle, with its columns then
// scaled over several orders of magnitude.
func (t *trial) factor(n int) kernels.Matrix {
	u := t.normal(n, n)
	for j := range n {
		clear(u.Row(j)[:j])
		u.Set(j, j, math.Abs(u.At(j, j))+2*math.Sqrt(float64(n)))
		scale := math.Exp(2 * t.random.NormFloat64())
		for i := range j + 1 {
			u.Set(i, j, scale*u.At(i, j))
		}
	}
	return u
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// exactSum adds products in doubled precision (Ogita, Rump and Oishi's Dot2),
// and their magnitudes beside them.
type exactSum struct{ high, low, magnitude float64 }

func (s *exactSum) add(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	sum := s.high + product
	part := sum - s.high
	s.low += (s.high - (sum - part)) + (product - part) + math.FMA(a, b, -product)
	s.high = sum
	s.magnitude += math.Abs(product)
}

func (s *exactSum) minus(v float64) float64 { return (s.high - v) + s.low }

// entries gives a matrix by its entries, so that it can be transposed, weighted
// or cut to a triangle without a copy.
type entries func(i, j int) float64

func transposed(a entries) entries { return func(i, j int) float64 { return a(j, i) } }

func column(x []float64) entries { return func(i, _ int) float64 { return x[i] } }

func upper(m kernels.Matrix) entries {
	return func(i, j int) float64 {
		if j < i {
			return 0
		}
		return m.At(i, j)
	}
}

// inner returns entry (i, j) of A·B.
func inner(a, b entries, i, j, depth int) (sum exactSum) {
	for k := range depth {
		sum.add(a(i, k), b(k, j))
	}
	return sum
}
