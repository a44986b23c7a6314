package main

// On a narrow machine a tile of C is 4 rows by up to 3 vectors. Its 12 sums, the
// 3 vectors of B and one entry of A fill the 16 registers.
const (
	tileRows    = 4
	tileVectors = 3
	panelBytes  = tileVectors * quadBytes
)

const (
	productSignature = "func(c *float64, cStride int, a *float64, aStride, aStep int, " +
		"b *float64, bStride, rows, cols, depth, mode int)"
	packSignature = "func(panel, b *float64, stride, cols, depth int, w *float64)"
)

// tiler writes Product. Ragged edges need no masks and no further variants:
// the last vector of a row steps back to overlap the one before, and rows past
// the end repeat the last. Both compute, and store, the same numbers twice.
type tiler struct {
	*kernel
	c, a, rowsLeft, aStep, bStride, last reg
	aNext, bNext, spare                  reg
	rowOffset                            [tileRows]reg
	sums                                 [tileRows][]vector
	b                                    []vector
	factor                               scalar
}

func product(m narrowMachine) {
	k := newKernel(m, "Product", productSignature)
	t := tiler{
		kernel: k, c: k.arg("c"), a: k.arg("a"), rowsLeft: k.arg("rows"),
		aStep: k.bytesArg("aStep"), bStride: k.bytesArg("bStride"), last: k.bytesArg("cols"),
		aNext: k.newReg(), bNext: k.newReg(), spare: k.newReg(),
		rowOffset: [tileRows]reg{0, k.newReg(), k.newReg(), k.newReg()},
		b:         k.newVectors(tileVectors), factor: scalar(k.newVector()),
	}
	for r := range t.sums {
		t.sums[r] = k.newVectors(tileVectors)
	}
	k.addConst(t.last, t.last, -quadBytes)
	for width := tileVectors; width >= 1; width-- {
		tile, narrower := k.newLabel("tile"), k.newLabel("narrower")
		if width > 1 {
			k.jumpIfConst(t.last, atMost, (width-2)*quadBytes, narrower)
		}
		k.label(tile)
		t.prefetchTile()
		t.multiply(width)
		t.storeTile(width)
		t.advance(t.a, "aStride")
		t.advance(t.c, "cStride")
		k.addConst(t.rowsLeft, t.rowsLeft, -tileRows)
		k.jumpIfConst(t.rowsLeft, greater, 0, tile)
		k.ret()
		if width > 1 {
			k.label(narrower)
		}
	}
}

// vectorAt is the address of vector j in a row of width vectors.
func vectorAt(row, last reg, j, width int) address {
	if j == width-1 {
		return at(row, last)
	}
	return at(row, 0).plus(j)
}

func (t *tiler) prefetchTile() {
	t.loadBytesArg(t.spare, "cStride")
	t.move(t.bNext, t.c)
	for range tileRows {
		t.prefetch(at(t.bNext, 0))
		t.prefetch(address{base: t.bNext, index: t.last, offset: quadBytes - wordBytes})
		t.add(t.bNext, t.bNext, t.spare)
	}
}

// setRowOffsets spaces the rows of the tile by a stride, up to the last row.
func (t *tiler) setRowOffsets(stride string) {
	t.loadBytesArg(t.spare, stride)
	for r := 1; r < tileRows; r++ {
		exists := t.newLabel("exists")
		t.jumpIfConst(t.rowsLeft, greater, r, exists)
		t.set(t.spare, 0)
		t.label(exists)
		if r == 1 {
			t.move(t.rowOffset[r], t.spare)
		} else {
			t.add(t.rowOffset[r], t.rowOffset[r-1], t.spare)
		}
	}
}

func (t *tiler) multiply(width int) {
	t.setRowOffsets("aStride")
	for _, row := range t.sums {
		for _, sum := range row[:width] {
			t.zero(sum)
		}
	}
	t.move(t.aNext, t.a)
	t.loadArg(t.bNext, "b")
	t.loadArg(t.spare, "depth")
	loop := t.newLabel("depth")
	t.loopLabel(loop)
	for j := range width {
		t.load(t.b[j], vectorAt(t.bNext, t.last, j, width))
	}
	for r, row := range t.sums {
		t.loadScalar(t.factor, at(t.aNext, t.rowOffset[r]))
		for j := range width {
			t.scaleAdd(row[j], t.b[j], t.factor)
		}
	}
	t.add(t.aNext, t.aNext, t.aStep)
	t.add(t.bNext, t.bNext, t.bStride)
	t.countDown(t.spare, loop)
}

// storeTile reads the whole tile of C before it writes any, since parts of it
// may coincide.
func (t *tiler) storeTile(width int) {
	each := func(do func(entry address, sum vector)) {
		for r, row := range t.sums {
			pointer := t.c
			if r > 0 {
				pointer = t.rowOffset[r]
			}
			for j := range width {
				do(vectorAt(pointer, t.last, j, width), row[j])
			}
		}
	}
	t.setRowOffsets("cStride")
	for _, offset := range t.rowOffset[1:] {
		t.add(offset, offset, t.c)
	}
	t.applyMode(t.spare, t.b[0], each)
	each(t.store)
}

// applyMode adds each sum to its entry of C, or takes it from that entry, if the
// parameter mode asks. The result stays in the sum.
func (k *kernel) applyMode(mode reg, old vector, each func(func(entry address, sum vector))) {
	done, subtract := k.newLabel("write"), k.newLabel("subtract")
	k.loadArg(mode, "mode")
	k.jumpIfConst(mode, equal, 0, done)
	k.jumpIfConst(mode, less, 0, subtract)
	each(func(entry address, sum vector) {
		k.load(old, entry)
		k.sum(sum, old, sum)
	})
	k.jump(done)
	k.label(subtract)
	each(func(entry address, sum vector) {
		k.load(old, entry)
		k.difference(sum, old, sum)
	})
	k.label(done)
}

// advance moves a pointer down by one tile.
func (t *tiler) advance(pointer reg, stride string) {
	t.loadArg(t.spare, stride)
	t.shiftLeft(t.spare, 5) // four rows of eight-byte entries
	t.add(pointer, pointer, t.spare)
}

// pack copies three vectors of each row whatever the width: in a narrow panel
// they overlap.
func pack(m narrowMachine) {
	k := newKernel(m, "Pack", packSignature)
	panel, b, stride, depth, w := k.arg("panel"), k.arg("b"), k.bytesArg("stride"), k.arg("depth"), k.arg("w")
	last, middle := k.bytesArg("cols"), k.newReg()
	weight, v := scalar(k.newVector()), k.newVector()
	k.addConst(last, last, -quadBytes)
	k.set(middle, quadBytes)
	k.jumpIf(middle, atMost, last, "row")
	k.move(middle, last)
	k.label("row")
	k.loadScalar(weight, at(w, 0))
	for _, offset := range []reg{0, middle, last} {
		k.load(v, at(b, offset))
		k.scale(v, v, weight)
		k.store(at(panel, offset), v)
	}
	k.add(b, b, stride)
	k.addConst(panel, panel, panelBytes)
	k.addConst(w, w, wordBytes)
	k.countDown(depth, "row")
	k.ret()
}

func packT(m narrowMachine) {
	k := newKernel(m, "PackT", "func(panel, b *float64, stride, depth int, w *float64)")
	panel, n, w, i := k.arg("panel"), k.bytesArg("depth"), k.arg("w"), k.newReg()
	rows := k.fourRows(k.arg("b"), k.bytesArg("stride"))
	columns, weight := [quad]vector(k.newVectors(quad)), scalar(k.newVector())
	k.vectorsBelow(i, n, func() {
		m.loadColumns(columns, [quad]address{at(rows[0], i), at(rows[1], i), at(rows[2], i), at(rows[3], i)})
		k.storeColumns(panel, panelBytes, columns, at(w, i), weight)
	})
	k.ret()
}

// storeColumns weights four vectors, and moves panel down as it stores them.
func (k *kernel) storeColumns(panel reg, rowBytes int, columns [quad]vector, weights address, weight scalar) {
	for j, column := range columns {
		k.loadScalar(weight, weights)
		k.scale(column, column, weight)
		k.store(address{base: panel, offset: j * rowBytes}, column)
		weights.offset += wordBytes
	}
	k.addConst(panel, panel, quad*rowBytes)
}
