package posterior

import (
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Block is the fits of many outputs with a prior mean of zero, side by side. They
// cost one matrix solve together, and a new point costs each O(N).
//
// It keeps no α. The posterior mean is linear in the data, so the work on the
// factor is done once for a point, and one product then serves all the outputs.
type Block struct {
	factor *Factor
	column int // the first in the factor's white
	size   int

	// affine holds a plane for each output, as a column of its value at the anchor
	// and its scaled slope. What the planes leave of the data is in white.
	affine kernels.Matrix

	weights, basis, moved kernels.Matrix
}

func (b *Block) data() kernels.Matrix {
	return b.factor.white.View(0, b.column, b.factor.count, b.size)
}

// start begins an epoch with flat planes through the given outputs.
func (b *Block) start(outputs []float64) {
	b.affine.Resize(1+b.factor.n, b.size)
	b.affine.Zero()
	copy(b.affine.Row(0), outputs)
}

// observe writes the outputs at a point that has yet to be whitened.
func (b *Block) observe(row int, outputs []float64, planesAreFlat bool) {
	f := b.factor
	data := f.white.Row(row)[b.column:][:b.size]
	if planesAreFlat {
		copy(data, b.affine.Row(0))
	} else {
		f.kernels.MulVecT(data, b.affine, f.rows.Affine.Row(row))
	}
	for j, output := range outputs {
		data[j] = output - data[j]
	}
}

// FitPlanes moves the affine part of the whitened data into the planes. That part
// is by far the largest, and left in place would cost the rest its digits.
func (b *Block) FitPlanes() {
	const width = 512 // outputs at a time, which keeps the scratch in cache
	f, set := b.factor, b.factor.kernels
	affine := f.white.View(0, 0, f.count, 1+f.n)
	vec.Transpose(&b.weights, affine)
	set.SolveTMatrix(f.normal, b.weights)
	set.SolveMatrix(f.normal, b.weights)
	for first := 0; first < b.size; first += width {
		columns := min(width, b.size-first)
		data := b.data().View(0, first, f.count, columns)
		b.basis.Resize(1+f.n, columns)
		b.moved.Resize(f.count, columns)
		set.Mul(b.basis, b.weights, data)
		set.Mul(b.moved, affine, b.basis)
		for i := range f.count {
			set.Axpy(-1, b.moved.Row(i), data.Row(i))
		}
		for i := range 1 + f.n {
			set.Axpy(1, b.basis.Row(i), b.affine.Row(i)[first:])
		}
	}
}

// At writes each output's posterior mean at x to the first row of dst. If dst has
// 1 + n rows, row 1 + i gets the derivatives along variable i.
func (b *Block) At(dst kernels.Matrix, x []float64) {
	f, set := b.factor, b.factor.kernels
	f.cardinal(&b.weights, x, dst.Rows)
	here := f.rows.Affine.Row(f.count)
	if dst.Rows == 1 {
		set.MulVecT(dst.Row(0), b.data(), b.weights.Row(0))
	} else {
		set.Mul(dst, b.weights, b.data())
	}
	for i, u := range here {
		set.Axpy(u, b.affine.Row(i), dst.Row(0))
	}
	for i := 1; i < dst.Rows; i++ {
		set.Axpy(1, b.affine.Row(i), dst.Row(i))
		vec.Scale(dst.Row(i), 1/f.scale)
	}
}

// Combine makes fit that of the outputs' sum with the given weights.
func (b *Block) Combine(fit *Fit, weights []float64) {
	f, set := b.factor, b.factor.kernels
	f.row = vec.Resized(f.row, f.count)
	set.MulVec(f.row, b.data(), weights)
	for i, value := range f.row {
		data := f.white.Row(i)[fit.column:]
		data[0], data[1] = value, 0
	}
	fit.base, fit.meanKept = set.Dot(b.affine.Row(0), weights), 0
	set.MulVec(fit.slope, b.affine.View(1, 0, f.n, b.size), weights)
}

// Overlap returns the sum over count pairs of outputs, from first and second on,
// of the products of their curved parts in the kernel's norm.
func (b *Block) Overlap(first, second, count int) (sum float64) {
	data := b.data()
	for i := range data.Rows {
		sum += b.factor.kernels.Dot(data.Row(i)[first:first+count], data.Row(i)[second:])
	}
	return sum
}

// SlopeOverlap is [Block.Overlap] for the slopes of their planes.
func (b *Block) SlopeOverlap(first, second, count int) (sum float64) {
	for i := 1; i < b.affine.Rows; i++ {
		sum += b.factor.kernels.Dot(b.affine.Row(i)[first:first+count], b.affine.Row(i)[second:])
	}
	return sum
}
