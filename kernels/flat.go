package kernels

import "github.com/buplab/buplab/kernels/asm"

// A Schur build of a few long rows, as in the paper's (2n + 1) × q, would lose
// much of its work to ragged tiles along the diagonal. It is formed from inner
// products instead, whose tiles are a quarter of the size.

// flatDepth is the length of the four rows packed in the panel. It keeps that
// much of every row of A in the second-level cache.
const flatDepth = 160

// isFlat holds where inner products were measured to be the faster.
func (p *product) isFlat() bool {
	return p.upper && p.transposeB && p.depth >= max(2*quad, p.rows/2) && p.rows <= 256
}

// flatColumns forms the columns from first up to end, four at a time.
func (k *packer) flatColumns(p *product, first, end int) {
	odd := (end - first) % quad
	k.innerProducts(p, first+odd, end, end)
	if odd > 0 {
		// This overlaps the next columns, so it must start afresh after them.
		k.innerProducts(p, first, first+quad, first+odd)
	}
}

func (k *packer) innerProducts(p *product, first, end, maxRows int) {
	chunk := evenChunk(p.depth, flatDepth)
	for start, how := 0, assign; start < p.depth; how = add {
		w := k.weights(p, start, chunk)
		for j := first; j < end; j += quad {
			asm.PackRows(&k.panel[0], &p.b.data[j*p.b.stride+start], p.b.stride, len(w), &w[0])
			asm.InnerProducts(&p.c.data[j], p.c.stride, &p.a.data[start], p.a.stride, &k.panel[0],
				min(j+quad, maxRows), len(w), int(how))
		}
		start += len(w)
	}
}
