package main

// unrolled covers n bytes with body, four vectors at a time and then singly.
// The body is told its offset, and which of the four it is.
func (k *kernel) unrolled(n reg, body func(i reg, part int)) {
	const parts = 4
	i, end := k.newReg(), k.newReg()
	_, wide := k.machine.(wideMachine)
	if wide {
		k.findEdge(n, i)
	}
	k.set(i, 0)
	k.addConst(end, n, -(parts-1)*k.vectorBytes())
	k.while(i, end, parts*k.vectorBytes(), func() {
		for part := range parts {
			body(i, part)
		}
	})
	k.while(i, n, k.vectorBytes(), func() { body(i, 0) })
	if wide {
		k.atEdge(func() { body(i, 0) })
	}
}

func dot(m machine) {
	k := newKernel(m, "Dot", "func(x, y *float64, n int) float64")
	x, y, n := k.arg("x"), k.arg("y"), k.bytesArg("n")
	sums, u, v := k.newVectors(4), k.newVector(), k.newVector()
	for _, s := range sums {
		k.zero(s)
	}
	k.unrolled(n, func(i reg, part int) {
		k.load(u, at(x, i).plus(part))
		k.load(v, at(y, i).plus(part))
		k.mulAdd(sums[part], u, v)
	})
	k.sum(sums[0], sums[0], sums[1])
	k.sum(sums[2], sums[2], sums[3])
	k.sum(sums[0], sums[0], sums[2])
	k.retSum(sums[0], u)
}

func axpy(m machine) {
	k := newKernel(m, "Axpy", "func(a float64, x, y *float64, n int)")
	a, x, y, n := k.scalarArg("a"), k.arg("x"), k.arg("y"), k.bytesArg("n")
	u, v := k.newVector(), k.newVector()
	k.unrolled(n, func(i reg, part int) {
		k.load(u, at(x, i).plus(part))
		k.load(v, at(y, i).plus(part))
		k.scaleAdd(v, u, a)
		k.store(at(y, i).plus(part), v)
	})
	k.ret()
}

// rotate takes four vectors of each row at a time, and then what is left. The
// row that two rotations share stays in registers.
func rotate(m machine) {
	k := newKernel(m, "Rotate", "func(z *float64, stride, cols int, rotations *[2]float64, count int)")
	z, stride, left := k.arg("z"), k.bytesArg("stride"), k.bytesArg("cols")
	row, above, rotation, count := k.newReg(), k.newReg(), k.newReg(), k.newReg()
	carried, u, t := k.newVectors(4), k.newVector(), k.newVector()
	cos, sin := scalar(k.newVector()), scalar(k.newVector())
	for _, width := range []int{4, 3, 2, 1} {
		panel, loop, done := k.newLabel("panel"), k.newLabel("loop"), k.newLabel("done")
		k.label(panel)
		k.jumpIfConst(left, less, width*k.vectorBytes(), done)
		k.move(row, z)
		k.move(above, z)
		k.loadArg(rotation, "rotations")
		k.loadArg(count, "count")
		for j, v := range carried[:width] {
			k.load(v, at(row, 0).plus(j))
		}
		k.label(loop)
		k.subtract(above, stride)
		k.loadScalar(cos, at(rotation, 0))
		k.loadScalar(sin, address{base: rotation, offset: wordBytes})
		for j, v := range carried[:width] {
			k.load(u, at(above, 0).plus(j))
			k.scale(t, u, sin)
			k.scaleAdd(t, v, cos)
			k.store(at(row, 0).plus(j), t)
			k.scale(u, u, cos)
			k.scaleSub(u, v, sin)
			k.copy(v, u)
		}
		k.move(row, above)
		k.addConst(rotation, rotation, 2*wordBytes)
		k.countDown(count, loop)
		for j, v := range carried[:width] {
			k.store(at(row, 0).plus(j), v)
		}
		k.addConst(z, z, width*k.vectorBytes())
		k.addConst(left, left, -width*k.vectorBytes())
		k.jump(panel)
		k.label(done)
	}
	k.ret()
}

// mulVec takes four rows at a time. The last four may repeat earlier ones.
func mulVec(m machine) {
	k := newKernel(m, "MulVec", "func(y, a *float64, stride, rows, cols int, x *float64)")
	y, stride, left, x := k.arg("y"), k.bytesArg("stride"), k.arg("rows"), k.arg("x")
	rows := k.fourRows(k.arg("a"), stride)
	last, i := k.bytesArg("cols"), k.newReg()
	sums, xTail, u, v := [quad]vector(k.newVectors(quad)), k.newVector(), k.newVector(), k.newVector()

	k.loadEdge(xTail, u, x, last, i)

	k.label("block")
	for r, row := range rows {
		k.atEdge(func() { k.load(v, at(row, last)) })
		k.mul(sums[r], v, xTail)
	}
	k.vectorsBelow(i, last, func() {
		k.load(u, at(x, i))
		for r, row := range rows {
			k.load(v, at(row, i))
			k.mulAdd(sums[r], v, u)
		}
	})
	k.sumLanes(sums, v)
	k.storeQuad(at(y, 0), sums[0])

	k.addConst(left, left, -quad)
	k.jumpIfConst(left, equal, 0, "end")
	k.add(rows[0], rows[quad-1], stride)
	k.addConst(y, y, quadBytes)
	k.label("back")
	k.pointAtRows(rows, stride)
	k.jumpIfConst(left, atLeast, quad, "block")
	k.subtract(rows[0], stride)
	k.addConst(y, y, -wordBytes)
	k.addConst(left, left, 1)
	k.jump("back")
	k.label("end")
	k.ret()
}

// combineRows sets total to Σ factors[r]·rows[r], at the offset i.
func (k *kernel) combineRows(total, spare vector, rows []reg, i reg, factors []scalar) {
	multiply := k.scale
	for r, row := range rows {
		k.load(spare, at(row, i))
		multiply(total, spare, factors[r])
		multiply = k.scaleAdd
	}
}

// addMulVecT takes four rows at a time, and then single ones. The last
// vector of y stays in a register, so a ragged end may overlap the rest.
func addMulVecT(m machine) {
	k := newKernel(m, "AddMulVecT", "func(y, a *float64, stride, rows, cols int, x *float64, alpha float64)")
	y, stride, left, x := k.arg("y"), k.bytesArg("stride"), k.arg("rows"), k.arg("x")
	rows := [quad]reg{k.arg("a"), k.newReg(), k.newReg(), k.newReg()}
	last, i, alpha := k.bytesArg("cols"), k.newReg(), k.scalarArg("alpha")
	yTail, total, v := k.newVector(), k.newVector(), k.newVector()
	factors := k.newScalars(quad)

	k.findEdge(last, i)
	k.atEdge(func() { k.load(yTail, at(y, last)) })
	for _, height := range []int{quad, 1} {
		combine := func(i reg) { k.combineRows(total, v, rows[:height], i, factors) }
		block, done := k.newLabel("block"), k.newLabel("done")
		k.label(block)
		k.jumpIfConst(left, less, height, done)
		k.pointAtRows(rows, stride)
		for r := range height {
			k.loadScalar(factors[r], address{base: x, offset: r * wordBytes})
		}
		k.vectorsBelow(i, last, func() {
			combine(i)
			k.load(v, at(y, i))
			k.scaleAdd(v, total, alpha)
			k.store(at(y, i), v)
		})
		k.atEdge(func() { combine(last) })
		k.scaleAdd(yTail, total, alpha)
		k.add(rows[0], rows[height-1], stride)
		k.addConst(x, x, height*wordBytes)
		k.addConst(left, left, -height)
		k.jump(block)
		k.label(done)
	}
	k.atEdge(func() { k.store(at(y, last), yTail) })
	k.ret()
}

func substitute(m machine) {
	k := newKernel(m, "Substitute", "func(b *float64, stride, cols int, triangle *[10]float64)")
	rows, n := k.fourRows(k.arg("b"), k.bytesArg("stride")), k.bytesArg("cols")
	triangle, v, i := k.scalars(k.arg("triangle"), 10), k.newVectors(quad), k.newReg()
	k.eachVector(i, n, func() {
		next := triangle
		for r, row := range rows {
			k.load(v[r], at(row, i))
			for q := range r {
				k.scaleSub(v[r], v[q], next[q])
			}
			k.scale(v[r], v[r], next[r])
			k.store(at(row, i), v[r])
			next = next[r+1:]
		}
	})
	k.ret()
}

func sweep(m machine) {
	k := newKernel(m, "Sweep", "func(u *float64, stride, cols int, w *float64, steps *[4][3]float64)")
	rows, n, w := k.fourRows(k.arg("u"), k.bytesArg("stride")), k.bytesArg("cols"), k.arg("w")
	steps, i := k.scalars(k.arg("steps"), 3*quad), k.newReg()
	carry, old, updated := k.newVector(), k.newVector(), k.newVector()
	k.eachVector(i, n, func() {
		k.load(carry, at(w, i))
		for r, row := range rows {
			keep, take, give := steps[3*r], steps[3*r+1], steps[3*r+2]
			k.load(old, at(row, i))
			k.scale(updated, old, keep)
			k.scaleAdd(updated, carry, take)
			k.scaleAdd(carry, old, give)
			k.store(at(row, i), updated)
		}
		k.store(at(w, i), carry)
	})
	k.ret()
}

func peak(m machine) {
	k := newKernel(m, "Peak", "func(rounds int)")
	rounds, v := k.arg("rounds"), k.newVectors(14)
	for _, u := range v {
		k.zero(u)
	}
	k.loopLabel("loop")
	for _, sum := range v[2:] {
		k.mulAdd(sum, v[0], v[1])
	}
	k.countDown(rounds, "loop")
	k.ret()
}
