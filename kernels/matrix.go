package kernels

import (
	"math/bits"
	"unsafe"
)

// Matrix is a row-major matrix, or a view of part of one. Entry (i, j) is
// Data[i*Stride+j]. Copying a Matrix shares its storage.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a contiguous matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

// Row returns row i, sharing its storage.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	start := i * m.Stride
	return m.Data[start : start+m.Cols : start+m.Cols]
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set assigns entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// View returns the rows × cols block whose first entry is (i, j), sharing its
// storage. It panics if the block does not lie within m.
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if i|j|rows|cols < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic("kernels: view lies outside the matrix")
	}
	start := min(i*m.Stride+j, len(m.Data))
	return Matrix{Rows: rows, Cols: cols, Stride: m.Stride, Data: m.Data[start:]}
}

// Resize makes m a contiguous rows × cols matrix of unspecified contents. It
// reuses the storage of m, which grows geometrically.
func (m *Matrix) Resize(rows, cols int) {
	*m = Matrix{Rows: rows, Cols: cols, Stride: cols, Data: resized(m.Data, rows*cols)}
}

// MirrorUpper copies the upper triangle of a square matrix onto the lower.
func (m Matrix) MirrorUpper() {
	b := m.checked(m.Rows, m.Rows)
	for i := 1; i < m.Rows; i++ {
		row, above := b.row(i, i), i
		for j := range row {
			row[j] = b.data[above]
			above += b.stride
		}
	}
}

// CopyFrom copies src, which must have the shape of m, into m.
func (m Matrix) CopyFrom(src Matrix) {
	require(m.Rows == src.Rows && m.Cols == src.Cols)
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Zero sets every entry to zero.
func (m Matrix) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// block is a matrix whose size is known and checked. Unlike a Matrix, it is
// small enough for the compiler to keep in registers.
type block struct {
	data   []float64
	stride int
}

// checked returns m as a block, and panics unless it holds rows × cols entries.
// The assembly relies on this for memory safety.
func (m *Matrix) checked(rows, cols int) block {
	require(m.Rows == rows && m.Cols == cols && rows|cols|m.Stride >= 0)
	if rows > 0 && cols > 0 {
		high, lastRow := bits.Mul(uint(rows-1), uint(m.Stride))
		require(m.Stride >= cols && len(m.Data) >= cols && high == 0 && lastRow <= uint(len(m.Data)-cols))
	}
	return block{m.Data, m.Stride}
}

// from returns the block whose first entry is (i, j).
func (b block) from(i, j int) block { return block{b.data[i*b.stride+j:], b.stride} }

// row returns the first n entries of row i.
func (b block) row(i, n int) []float64 { return b.data[i*b.stride:][:n] }

// head returns the first n entries of x, and panics if it has fewer.
func head(x []float64, n int) []float64 {
	require(len(x) >= n)
	return x[:n]
}

// aligned returns the part of buf that starts on a cache line, which is up to
// alignSlack entries shorter.
func aligned(buf []float64) []float64 {
	const line = 64
	return buf[-uintptr(unsafe.Pointer(&buf[0]))%line/8:]
}

const alignSlack = 7

// resized returns a slice of length n and unspecified contents, in the storage
// of buf if it fits.
func resized(buf []float64, n int) []float64 {
	if n > cap(buf) {
		// A small matrix that grows will do so again, and to allocate costs as much as to use it.
		return make([]float64, n, max(n, cap(buf)+cap(buf)/2, min(4*cap(buf), 1<<16)))
	}
	return buf[:n]
}
