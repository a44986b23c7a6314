package kernels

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
	for i := range m.Rows {
		row := m.Row(i)[:i]
		for j := range row {
			row[j] = m.Data[j*m.Stride+i]
		}
	}
}

// CopyFrom copies src, which must have the shape of m, into m.
func (m Matrix) CopyFrom(src Matrix) {
	if m.Rows != src.Rows || m.Cols != src.Cols {
		panic("kernels: CopyFrom: shapes do not match")
	}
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

// resized returns a slice of length n and unspecified contents, in the storage
// of buf if it fits.
func resized(buf []float64, n int) []float64 {
	if n > cap(buf) {
		return make([]float64, n, max(n, cap(buf)+cap(buf)/2))
	}
	return buf[:n]
}
