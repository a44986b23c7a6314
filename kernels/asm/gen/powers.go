package main

func addPowers(m machine) {
	k := newKernel(m, "AddPowers", "func(y, t *float64, n int, square, cube, fourth float64)")
	y, t, n, i := k.arg("y"), k.arg("t"), k.bytesArg("n"), k.newReg()
	square, cube, fourth := k.scalarArg("square"), k.scalarArg("cube"), k.scalarArg("fourth")
	v, squared, factor, total := k.newVector(), k.newVector(), k.newVector(), k.newVector()
	k.eachVector(i, n, func() {
		k.load(v, at(t, i))
		k.load(total, at(y, i))
		k.mul(squared, v, v)
		k.scaleAdd(total, squared, square)
		k.scale(factor, v, cube)
		k.scaleAdd(factor, squared, fourth)
		k.mulAdd(total, squared, factor)
		k.store(at(y, i), total)
	})
	k.ret()
}

func powerSums(m machine) {
	k := newKernel(m, "PowerSums", "func(sums *[4]float64, t, a *float64, stride, n int, x *[4]float64)")
	t, rows, n, i := k.arg("t"), k.fourRows(k.arg("a"), k.bytesArg("stride")), k.bytesArg("n"), k.newReg()
	x, sums := k.scalars(k.arg("x"), quad), [quad]vector(k.newVectors(quad))
	v, squared, term := k.newVector(), k.newVector(), k.newVector()
	for _, sum := range sums {
		k.zero(sum)
	}
	k.eachVector(i, n, func() {
		k.combineRows(term, v, rows[:], i, x)
		k.load(v, at(t, i))
		k.mul(squared, v, v)
		k.mul(term, term, squared)
		k.sum(sums[0], sums[0], term)
		k.mulAdd(sums[1], term, v)
		k.mulAdd(sums[2], term, squared)
	})
	k.sumLanes(sums, v)
	k.storeQuad(at(k.arg("sums"), 0), sums[0])
	k.ret()
}
