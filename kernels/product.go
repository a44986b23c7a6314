package kernels

import (
	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// Mul computes C = A·B.
func (s *Set) Mul(c, a, b Matrix) {
	s.multiply(&product{
		rows: c.Rows, cols: c.Cols, depth: a.Cols,
		c: c.checked(c.Rows, c.Cols), a: a.checked(c.Rows, a.Cols), b: b.checked(a.Cols, c.Cols),
	})
}

// MulT computes C = A·Bᵀ.
func (s *Set) MulT(c, a, b Matrix) {
	s.multiply(&product{
		rows: c.Rows, cols: c.Cols, depth: a.Cols, transposeB: true,
		c: c.checked(c.Rows, c.Cols), a: a.checked(c.Rows, a.Cols), b: b.checked(c.Cols, a.Cols),
	})
}

// Schur computes the upper triangle of M = A·diag(w)·Aᵀ. With w the diagonal
// of W⁻¹, that is the Schur complement of MAP completion. The weights may have
// any sign, and nil means ones.
func (s *Set) Schur(m, a Matrix, w []float64) {
	n, data := a.Rows, a.checked(a.Rows, a.Cols)
	s.multiply(&product{
		rows: n, cols: n, depth: a.Cols, upper: true, transposeB: true,
		c: m.checked(n, n), a: data, b: data, weights: w,
	})
}

// SchurT computes the upper triangle of M = Aᵀ·diag(w)·A. The weights may have
// any sign, and nil means ones.
func (s *Set) SchurT(m, a Matrix, w []float64) {
	n, data := a.Cols, a.checked(a.Rows, a.Cols)
	s.multiply(&product{
		rows: n, cols: n, depth: a.Rows, upper: true, transposeA: true,
		c: m.checked(n, n), a: data, b: data, weights: w,
	})
}

// mode says how a product reaches its destination, as asm.Product takes it.
type mode int

const (
	subtract mode = iota - 1
	assign
	add
)

// product describes C = A·diag(weights)·B, where C is rows × cols. It is formed
// a panel of columns at a time: that part of B is packed with its weights, and
// stays in the cache while the rows of A stream past.
type product struct {
	rows, cols, depth      int
	c, a, b                block
	transposeA, transposeB bool
	weights                []float64
	upper                  bool // only the upper triangle of C is wanted
	mode                   mode
}

// packer is the scratch with which one goroutine forms products.
type packer struct {
	*loops
	panel, ones []float64
}

func newPacker(l *loops) packer {
	p := packer{
		loops: l,
		panel: aligned(make([]float64, (l.panelDepth+quad)*l.panelCols+alignSlack)),
		ones:  make([]float64, max(l.panelDepth, flatDepth)+quad),
	}
	for i := range p.ones {
		p.ones[i] = 1
	}
	return p
}

// columns forms the columns of p from first up to end.
func (k *packer) columns(p *product, first, end int) {
	if k.assembly == narrow && p.isFlat() && p.cols >= quad {
		k.flatColumns(p, first, end)
		return
	}
	chunk := evenChunk(p.depth, k.panelDepth)
	for start, how := 0, p.mode; start < p.depth; {
		w := k.weights(p, start, chunk)
		for j := first; j < end; {
			cols := k.panelWidth(end - j)
			k.applyPanel(p, k.panelOf(p, j, cols, start, w), j, cols, start, len(w), how)
			j += cols
		}
		if start += len(w); how == assign {
			how = add
		}
	}
}

// evenChunk returns a multiple of four, at most limit, that cuts depth
// evenly: a short last chunk would not pay for its pass over C.
func evenChunk(depth, limit int) int {
	if depth <= limit {
		return limit
	}
	chunks := (depth + limit - 1) / limit
	return ((depth+chunks-1)/chunks + quad - 1) &^ (quad - 1)
}

// weights returns the weights of the chunk of the depth at start. It takes in
// a remainder too short for a vector.
func (k *packer) weights(p *product, start, chunk int) []float64 {
	depth := p.depth - start
	if depth >= chunk+quad {
		depth = chunk
	}
	if p.weights == nil {
		return k.ones[:depth]
	}
	return p.weights[start : start+depth]
}

// panelWidth returns the width of the next panel when left columns remain.
// Ragged panels come first, where a triangle has fewest rows, and none is
// narrower than a vector without masks unless it must be.
func (l *loops) panelWidth(left int) int {
	width := (left-1)%l.panelCols + 1
	if width <= quad && left > l.panelCols && l.assembly != wide {
		width += quad
	}
	return width
}

// fewRows is the most rows of A for which a wide set was measured to be faster
// without a copy of B.
const fewRows = 32

// panelOf returns len(w) rows of B from start on, and cols columns from j on,
// weighted.
func (k *packer) panelOf(p *product, j, cols, start int, w []float64) block {
	switch {
	case p.transposeB:
		k.packT(p.b.from(j, start), cols, w)
	case k.assembly == wide && p.weights == nil && p.rows <= fewRows:
		return p.b.from(start, j)
	default:
		k.pack(p.b.from(start, j), cols, w)
	}
	return block{k.panel, k.panelCols}
}

// applyPanel multiplies columns start.. of A by the panel, into columns
// j.. of C.
func (k *packer) applyPanel(p *product, panel block, j, cols, start, depth int, how mode) {
	a, aStep := p.a, 1
	if p.transposeA {
		a.stride, aStep = 1, a.stride
	}
	a.data = a.data[start*aStep:]
	if !p.upper {
		k.tiles(p.c.from(0, j), a, aStep, panel, p.rows, cols, depth, how)
		return
	}
	// Where the panel meets the diagonal, each further vector's worth of rows
	// leaves out a vector of columns.
	for top, skipped := 0, 0; top < j+cols; skipped += k.lanes {
		end := j + skipped + k.lanes
		if left := j + cols - end; left <= 0 || left <= quad && k.assembly != wide {
			end = j + cols
		}
		k.tiles(p.c.from(top, j+skipped), a.from(top, 0), aStep, panel.from(0, skipped), end-top, cols-skipped, depth, how)
		top = end
	}
}

// pack copies len(w) rows of B into the panel, weighted.
func (k *packer) pack(b block, cols int, w []float64) {
	if k.assembly == wide {
		avx512.Pack(&k.panel[0], &b.data[0], b.stride, cols, len(w), &w[0])
		return
	}
	if k.narrowPart(cols) > 0 {
		asm.Pack(&k.panel[0], &b.data[0], b.stride, cols, len(w), &w[0])
		return
	}
	for i, weight := range w {
		for j, v := range b.row(i, cols) {
			k.panel[i*k.panelCols+j] = weight * v
		}
	}
}

// packT copies len(w) rows of Bᵀ into the panel, weighted.
func (k *packer) packT(b block, cols int, w []float64) {
	n := k.narrowPart(len(w))
	switch {
	case n > 0 && k.assembly == wide:
		for j := 0; j < cols; j += avx512.Lanes {
			avx512.PackT(&k.panel[j], &b.data[j*b.stride], b.stride, cols-j, n, &w[0])
		}
	case n > 0 && cols >= quad:
		for j := 0; j < cols; j += quad {
			first := min(j, cols-quad)
			asm.PackT(&k.panel[first], &b.data[first*b.stride], b.stride, n, &w[0])
		}
	default:
		n = 0
	}
	for i := n; i < len(w); i++ {
		row := k.panel[i*k.panelCols:][:cols]
		for j := range row {
			row[j] = w[i] * b.data[j*b.stride+i]
		}
	}
}

// subtractProduct computes C −= A·B without packing, which suits few rows or
// little depth. The arguments are those of tiles, but cols has no limit.
func (l *loops) subtractProduct(c, a block, aStep int, b block, rows, cols, depth int) {
	for j := 0; j < cols; {
		width := l.panelWidth(cols - j)
		l.tiles(c.from(0, j), a, aStep, b.from(0, j), rows, width, depth, subtract)
		j += width
	}
}

// tiles forms A·B into C for at most panelCols columns. Entry (i, k) of A is
// a.data[i*a.stride+k*aStep]. No size may be zero.
func (l *loops) tiles(c, a block, aStep int, b block, rows, cols, depth int, how mode) {
	if l.assembly == wide {
		avx512.Product(&c.data[0], c.stride, &a.data[0], a.stride, aStep, &b.data[0], b.stride, rows, cols, depth, int(how))
		return
	}
	if l.narrowPart(cols) > 0 {
		asm.Product(&c.data[0], c.stride, &a.data[0], a.stride, aStep, &b.data[0], b.stride, rows, cols, depth, int(how))
		return
	}
	sign := 1.0
	if how == subtract {
		sign = -1
	}
	for i := range rows {
		out, row := c.row(i, cols), a.data[i*a.stride:]
		if how == assign {
			clear(out)
		}
		addRowProduct(out, row, aStep, b, depth, sign)
	}
}

// addRowProduct computes out += sign·a·B for a row a whose entries are step apart.
func addRowProduct(out, a []float64, step int, b block, depth int, sign float64) {
	j := 0
	for ; j+4 <= len(out); j += 4 {
		var s0, s1, s2, s3 float64
		for k, ia, ib := 0, 0, j; k < depth; k, ia, ib = k+1, ia+step, ib+b.stride {
			v, row := a[ia], b.data[ib:ib+4:ib+4]
			s0, s1, s2, s3 = s0+v*row[0], s1+v*row[1], s2+v*row[2], s3+v*row[3]
		}
		out[j], out[j+1], out[j+2], out[j+3] = out[j]+sign*s0, out[j+1]+sign*s1, out[j+2]+sign*s2, out[j+3]+sign*s3
	}
	for ; j < len(out); j++ {
		sum := 0.0
		for k := range depth {
			sum += a[k*step] * b.data[k*b.stride+j]
		}
		out[j] += sign * sum
	}
}
