package main

const groupBytes = quad * quadBytes

// packRows writes a group of four vectors, one from each row, for each step
// along the rows. The ragged end comes first, with its repeated lanes zeroed.
func packRows(m narrowMachine) {
	k := newKernel(m, "PackRows", "func(panel, b *float64, stride, depth int, w *float64)")
	panel, last, w, i := k.arg("panel"), k.bytesArg("depth"), k.arg("w"), k.newReg()
	rows := k.fourRows(k.arg("b"), k.bytesArg("stride"))
	weights, v := k.newVector(), k.newVector()
	group := func(i reg) {
		for r, row := range rows {
			k.load(v, at(row, i))
			k.mul(v, v, weights)
			k.store(at(panel, 0).plus(r), v)
		}
		k.addConst(panel, panel, groupBytes)
	}
	k.loadEdge(weights, v, w, last, i)
	group(last)
	k.vectorsBelow(i, last, func() {
		k.load(weights, at(w, i))
		group(i)
	})
	k.ret()
}

// innerProducts takes three rows of A against the four of the panel, with a
// vector of partial sums for each pair. Rows past the end repeat the last.
func innerProducts(m narrowMachine) {
	const height = 3
	k := newKernel(m, "InnerProducts",
		"func(c *float64, cStride int, a *float64, aStride int, panel *float64, rows, depth, mode int)")
	c, cStride, aStride := k.arg("c"), k.bytesArg("cStride"), k.bytesArg("aStride")
	left, last, mode := k.arg("rows"), k.bytesArg("depth"), k.arg("mode")
	rows, panel, i := [height]reg{k.arg("a"), k.newReg(), k.newReg()}, k.newReg(), k.newReg()
	a, b := k.newVectors(height), k.newVector()
	var sums [height][quad]vector
	for r := range sums {
		sums[r] = [quad]vector(k.newVectors(quad))
	}
	step := func(i reg, multiply func(dst, a, b vector)) {
		for r, row := range rows {
			k.load(a[r], at(row, i))
		}
		for j := range quad {
			k.load(b, at(panel, 0).plus(j))
			for r := range rows {
				multiply(sums[r][j], a[r], b)
			}
		}
		k.addConst(panel, panel, groupBytes)
	}

	k.addConst(last, last, -quadBytes)
	k.label("tile")
	for r := 1; r < height; r++ {
		repeated := k.newLabel("repeated")
		k.move(rows[r], rows[r-1])
		k.jumpIfConst(left, atMost, r, repeated)
		k.add(rows[r], rows[r], aStride)
		k.label(repeated)
	}
	k.loadArg(panel, "panel")
	step(last, k.mul)
	k.vectorsBelow(i, last, func() { step(i, k.mulAdd) })
	for _, row := range sums {
		write := k.newLabel("write")
		k.sumLanes(row, b)
		k.jumpIfConst(mode, equal, 0, write)
		k.load(b, at(c, 0))
		k.sum(row[0], row[0], b)
		k.label(write)
		k.store(at(c, 0), row[0])
		k.add(c, c, cStride)
		k.addConst(left, left, -1)
		k.jumpIfConst(left, equal, 0, "end")
	}
	k.add(rows[0], rows[height-1], aStride)
	k.jump("tile")
	k.label("end")
	k.ret()
}
