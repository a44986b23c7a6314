package main

// On a wide machine a tile of C is up to 8 rows by up to 3 vectors: 24 sums. Its
// rows are as many as its lanes, so tiles fit the diagonal of a triangle.
const widePanelBytes = tileVectors * wideBytes

// wideTiler writes Product with a loop for each size of tile. The last vector of
// a row is masked.
type wideTiler struct {
	*kernel
	c, a, rowsLeft                   reg
	cStride, aStride, aStep, bStride reg
	// aThird is three rows of A, and aNext points at rows 0 and 4 of the tile.
	aThird       reg
	aNext        [2]reg
	bNext, spare reg
	b            []vector
	factor       scalar
	sums         [wideLanes][]vector
}

func wideProduct(m wideMachine) {
	k := newKernel(m, "Product", productSignature)
	t := wideTiler{
		kernel: k, c: k.arg("c"), a: k.arg("a"), rowsLeft: k.arg("rows"),
		cStride: k.bytesArg("cStride"), aStride: k.bytesArg("aStride"), aStep: k.bytesArg("aStep"), bStride: k.bytesArg("bStride"),
		aThird: k.newReg(), aNext: [2]reg{k.newReg(), k.newReg()}, bNext: k.newReg(), spare: k.newReg(),
		b: k.newVectors(tileVectors), factor: scalar(k.newVector()),
	}
	for r := range t.sums {
		t.sums[r] = k.newVectors(tileVectors)
	}
	k.add(t.aThird, t.aStride, t.aStride)
	k.add(t.aThird, t.aThird, t.aStride)
	k.eachWidth(m, t.bNext, t.spare, func(width int) {
		for height := wideLanes; height >= 1; height-- {
			tile, lower := k.newLabel("tile"), k.newLabel("lower")
			k.label(tile)
			k.jumpIfConst(t.rowsLeft, less, height, lower)
			t.multiply(height, width)
			t.storeTile(height, width)
			if height == wideLanes {
				k.move(t.spare, t.aStride)
				k.shiftLeft(t.spare, 3)
				k.add(t.a, t.a, t.spare)
				k.addConst(t.rowsLeft, t.rowsLeft, -height)
				k.jumpIfConst(t.rowsLeft, greater, 0, tile)
			}
			k.ret()
			k.label(lower)
		}
		k.ret()
	})
}

// eachWidth sets the mask for the parameter cols, and branches to the body for
// its number of vectors. The body must return.
func (k *kernel) eachWidth(m wideMachine, spare, spare2 reg, body func(width int)) {
	cols := k.bytesArg("cols")
	m.setMask(cols, spare, spare2)
	for width := tileVectors; width > 1; width-- {
		narrower := k.newLabel("narrower")
		k.jumpIfConst(cols, atMost, (width-1)*wideBytes, narrower)
		body(width)
		k.label(narrower)
	}
	body(1)
}

// acrossRow runs body for each of width vectors, the last of them masked.
func (k *kernel) acrossRow(width int, body func(j int)) {
	for j := range width - 1 {
		body(j)
	}
	k.atEdge(func() { body(width - 1) })
}

func (t *wideTiler) entryOfA(row int) address {
	base := t.aNext[row/quad]
	return [quad]address{at(base, 0), at(base, t.aStride), {base: base, index: t.aStride, shift: 1}, at(base, t.aThird)}[row%quad]
}

func (t *wideTiler) multiply(height, width int) {
	t.move(t.spare, t.c)
	for _, row := range t.sums[:height] {
		for j, sum := range row[:width] {
			t.zero(sum)
			t.prefetch(at(t.spare, 0).plus(j))
		}
		t.add(t.spare, t.spare, t.cStride)
	}
	pointers := t.aNext[:(height+quad-1)/quad]
	t.move(pointers[0], t.a)
	if height > quad {
		t.add(pointers[1], t.a, t.aThird)
		t.add(pointers[1], pointers[1], t.aStride)
	}
	t.loadArg(t.bNext, "b")
	t.loadArg(t.spare, "depth")
	loop := t.newLabel("depth")
	t.loopLabel(loop)
	t.acrossRow(width, func(j int) { t.load(t.b[j], at(t.bNext, 0).plus(j)) })
	for r, row := range t.sums[:height] {
		t.loadScalar(t.factor, t.entryOfA(r))
		for j, sum := range row[:width] {
			t.scaleAdd(sum, t.b[j], t.factor)
		}
	}
	for _, pointer := range pointers {
		t.add(pointer, pointer, t.aStep)
	}
	t.add(t.bNext, t.bNext, t.bStride)
	t.countDown(t.spare, loop)
}

// storeTile moves c down past the tile. It reads the whole tile before it writes
// any, since a load would wait for a masked store that reaches into its row.
func (t *wideTiler) storeTile(height, width int) {
	each := func(pointer reg, do func(entry address, sum vector)) {
		for _, row := range t.sums[:height] {
			t.acrossRow(width, func(j int) { do(at(pointer, 0).plus(j), row[j]) })
			t.add(pointer, pointer, t.cStride)
		}
	}
	t.move(t.bNext, t.c)
	t.applyMode(t.spare, t.b[0], func(do func(address, vector)) { each(t.bNext, do) })
	each(t.c, t.store)
}

func widePack(m wideMachine) {
	k := newKernel(m, "Pack", packSignature)
	panel, b, stride, depth, w := k.arg("panel"), k.arg("b"), k.bytesArg("stride"), k.arg("depth"), k.arg("w")
	weight, v := scalar(k.newVector()), k.newVectors(tileVectors)
	k.eachWidth(m, k.newReg(), k.newReg(), func(width int) {
		row := k.newLabel("row")
		k.label(row)
		k.loadScalar(weight, at(w, 0))
		k.acrossRow(width, func(j int) { k.load(v[j], at(b, 0).plus(j)) })
		for j := range width {
			k.scale(v[j], v[j], weight)
			k.store(at(panel, 0).plus(j), v[j])
		}
		k.add(b, b, stride)
		k.addConst(panel, panel, widePanelBytes)
		k.addConst(w, w, wordBytes)
		k.countDown(depth, row)
		k.ret()
	})
}

// widePackT fills one vector of each row of the panel. Rows of B past the end
// repeat the last.
func widePackT(m wideMachine) {
	k := newKernel(m, "PackT", "func(panel, b *float64, stride, cols, depth int, w *float64)")
	panel, n, w, stride, i := k.arg("panel"), k.bytesArg("depth"), k.arg("w"), k.bytesArg("stride"), k.arg("cols")
	rows := [wideLanes]address{at(k.arg("b"), i)}
	for r := 1; r < wideLanes; r++ {
		exists := k.newLabel("exists")
		k.jumpIfConst(i, greater, r, exists)
		k.set(stride, 0)
		k.label(exists)
		rows[r] = at(k.newReg(), i)
		k.add(rows[r].base, rows[r-1].base, stride)
	}
	columns, weight := [quad]vector(k.newVectors(quad)), scalar(k.newVector())
	k.set(i, 0)
	k.while(i, n, quadBytes, func() {
		m.loadColumns(columns, rows)
		k.storeColumns(panel, widePanelBytes, columns, at(w, i), weight)
	})
	k.ret()
}

// slimMulVecT keeps y in registers, with a sum for each of four rows in turn.
func slimMulVecT(m wideMachine) {
	k := newKernel(m, "SlimMulVecT", "func(y, a *float64, stride, rows, cols int, x *float64)")
	y, a, stride, left, x := k.arg("y"), k.arg("a"), k.bytesArg("stride"), k.arg("rows"), k.arg("x")
	factor, v := scalar(k.newVector()), k.newVector()
	var sums [quad][]vector
	for r := range sums {
		sums[r] = k.newVectors(tileVectors)
		for _, sum := range sums[r] {
			k.zero(sum)
		}
	}
	k.eachWidth(m, k.newReg(), k.newReg(), func(width int) {
		loop, done := k.newLabel("loop"), k.newLabel("done")
		k.label(loop) // Go 1.26's assembler never finishes if this one is aligned
		for _, row := range sums {
			k.loadScalar(factor, at(x, 0))
			k.acrossRow(width, func(j int) {
				k.load(v, at(a, 0).plus(j))
				k.scaleAdd(row[j], v, factor)
			})
			k.add(a, a, stride)
			k.addConst(x, x, wordBytes)
			k.addConst(left, left, -1)
			k.jumpIfConst(left, equal, 0, done)
		}
		k.jump(loop)
		k.label(done)
		k.acrossRow(width, func(j int) {
			k.sum(sums[0][j], sums[0][j], sums[1][j])
			k.sum(sums[2][j], sums[2][j], sums[3][j])
			k.sum(v, sums[0][j], sums[2][j])
			k.store(at(y, 0).plus(j), v)
		})
		k.ret()
	})
}
