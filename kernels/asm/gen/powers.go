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
	k := newKernel(m, "PowerSums", "func(sums *[4]float64, w, t *float64, n int)")
	w, t, n, i := k.arg("w"), k.arg("t"), k.bytesArg("n"), k.newReg()
	sums, v, term := [quad]vector(k.newVectors(quad)), k.newVector(), k.newVector()
	for _, sum := range sums {
		k.zero(sum)
	}
	k.eachVector(i, n, func() {
		k.load(v, at(t, i))
		k.load(term, at(w, i))
		for _, sum := range sums {
			k.mul(term, term, v)
			k.sum(sum, sum, term)
		}
	})
	k.sumLanes(sums, v)
	k.storeQuad(at(k.arg("sums"), 0), sums[0])
	k.ret()
}
