package main

import "fmt"

// kernel is a function being written. It hands out registers and labels.
type kernel struct {
	machine
	regs, vectors, labels int
}

func newKernel(m machine, name, signature string) *kernel {
	m.begin(name, signature)
	return &kernel{machine: m}
}

func (k *kernel) newReg() reg {
	k.regs++
	return reg(k.regs)
}

func (k *kernel) newVector() vector {
	k.vectors++
	return vector(k.vectors - 1)
}

func (k *kernel) newVectors(n int) []vector {
	v := make([]vector, n)
	for i := range v {
		v[i] = k.newVector()
	}
	return v
}

func (k *kernel) newLabel(name string) string {
	k.labels++
	return fmt.Sprintf("%s%d", name, k.labels)
}

// arg loads a parameter into a new register.
func (k *kernel) arg(name string) reg {
	r := k.newReg()
	k.loadArg(r, name)
	return r
}

// bytesArg loads a count of float64s into a new register, as bytes.
func (k *kernel) bytesArg(name string) reg {
	r := k.newReg()
	k.loadBytesArg(r, name)
	return r
}

func (k *kernel) loadBytesArg(dst reg, name string) {
	k.loadArg(dst, name)
	k.shiftLeft(dst, 3)
}

func (k *kernel) scalarArg(name string) scalar {
	s := scalar(k.newVector())
	k.loadScalarArg(s, name)
	return s
}

func (k *kernel) newScalars(n int) []scalar {
	s := make([]scalar, n)
	for i := range s {
		s[i] = scalar(k.newVector())
	}
	return s
}

// scalars loads n consecutive numbers into new registers.
func (k *kernel) scalars(from reg, n int) []scalar {
	s := k.newScalars(n)
	for i := range s {
		k.loadScalar(s[i], address{base: from, offset: i * wordBytes})
	}
	return s
}

func (k *kernel) move(dst, src reg) { k.addConst(dst, src, 0) }

// fourRows returns pointers to the row at first and to the next three.
func (k *kernel) fourRows(first, stride reg) [quad]reg {
	rows := [quad]reg{first, k.newReg(), k.newReg(), k.newReg()}
	k.pointAtRows(rows, stride)
	return rows
}

func (k *kernel) pointAtRows(rows [quad]reg, stride reg) {
	for i := 1; i < quad; i++ {
		k.add(rows[i], rows[i-1], stride)
	}
}

// while emits: for ; i < end; i += step { body() }.
func (k *kernel) while(i, end reg, step int, body func()) {
	loop, done := k.newLabel("loop"), k.newLabel("done")
	k.jumpIf(i, atLeast, end, done)
	k.label(loop)
	body()
	k.addConst(i, i, step)
	k.jumpIf(i, less, end, loop)
	k.label(done)
}

// vectorsBelow runs body at the offsets i = 0, one vector, … below end.
func (k *kernel) vectorsBelow(i, end reg, body func()) {
	k.set(i, 0)
	k.while(i, end, k.vectorBytes(), body)
}

// eachVector runs body at the offset i of each vector in a row of n bytes, and
// overwrites n. On a narrow machine the row is a whole number of vectors.
func (k *kernel) eachVector(i, n reg, body func()) {
	if _, wide := k.machine.(wideMachine); !wide {
		k.vectorsBelow(i, n, body)
		return
	}
	k.findEdge(n, i)
	k.vectorsBelow(i, n, body)
	k.atEdge(body)
}

// findEdge turns the length of a row, in bytes, into the offset of its last
// vector, which is masked on a wide machine and steps back on a narrow one.
func (k *kernel) findEdge(n, spare reg) {
	m, wide := k.machine.(wideMachine)
	if !wide {
		k.addConst(n, n, -quadBytes)
		return
	}
	m.setMask(n, spare, k.newReg())
	k.addConst(n, n, -wordBytes)
	k.and(n, -wideBytes)
}

// atEdge runs body for the last vector of a row.
func (k *kernel) atEdge(body func()) {
	if m, wide := k.machine.(wideMachine); wide {
		m.masked(body)
	} else {
		body()
	}
}

// loadEdge does findEdge and loads the last vector of x, with zeros in the lanes
// that lie beyond the row or that the whole vectors from its start also cover.
func (k *kernel) loadEdge(dst, spareVector vector, x, n, count reg) {
	m, narrow := k.machine.(narrowMachine)
	if !narrow {
		k.findEdge(n, count)
		k.atEdge(func() { k.load(dst, at(x, n)) })
		return
	}
	k.addConst(count, n, -wordBytes)
	k.and(count, quadBytes-1)
	k.addConst(count, count, wordBytes)
	k.findEdge(n, 0)
	k.load(dst, at(x, n))
	m.keepLast(dst, spareVector, count, k.newReg())
}
