package main

import "fmt"

const (
	wordBytes   = 8
	lanes       = 4
	vectorBytes = lanes * wordBytes
)

type (
	// reg is one of 14 integer registers, numbered from 1.
	reg int
	// vector is one of 16 registers of four lanes.
	vector int
	// scalar is a vector register that holds one factor for every lane.
	scalar int
	// address is base + index + offset, in bytes. A zero index is absent.
	address struct {
		base, index reg
		offset      int
	}
	// condition compares two signed integers. Both assemblers know these names.
	condition string
)

const (
	less    condition = "LT"
	atMost  condition = "LE"
	equal   condition = "EQ"
	atLeast condition = "GE"
	greater condition = "GT"
)

// machine is the instruction set in which the kernels are written. The
// destination comes first.
type machine interface {
	// begin starts a function. Every parameter is one word wide.
	begin(name, signature string)
	ret()
	// retSum returns the sum of the lanes of v.
	retSum(v, spare vector)
	assembly() ([]byte, error)

	loadArg(dst reg, name string)
	set(dst reg, value int)
	add(dst, a, b reg)
	addConst(dst, a reg, value int)
	subtract(dst, a reg)
	and(dst reg, mask int)
	shiftLeft(dst reg, bits int)

	label(name string)
	// loopLabel is a label at the head of a hot loop.
	loopLabel(name string)
	jump(label string)
	jumpIf(a reg, c condition, b reg, label string)
	jumpIfConst(a reg, c condition, value int, label string)
	// countDown decrements counter, and jumps unless it reaches zero.
	countDown(counter reg, label string)

	load(dst vector, from address)
	store(to address, v vector)
	prefetch(a address)
	loadScalar(dst scalar, from address)
	loadScalarArg(dst scalar, name string)
	// loadColumns transposes the 4 × 4 block whose rows are given. It
	// overwrites vectors 12 to 15.
	loadColumns(dst [lanes]vector, rows [lanes]address)

	zero(dst vector)
	copy(dst, a vector)
	sum(dst, a, b vector)
	difference(dst, a, b vector)
	mul(dst, a, b vector)
	mulAdd(dst, a, b vector)
	scale(dst, a vector, s scalar)
	scaleAdd(dst, a vector, s scalar)
	scaleSub(dst, a vector, s scalar)
	// sumLanes puts the sum of the lanes of v[i] in lane i of v[0], and
	// overwrites the others.
	sumLanes(v [lanes]vector)
	// keepLast zeroes all but the last count bytes of v.
	keepLast(v, spare vector, count, spareReg reg)
}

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

// scalars loads n consecutive numbers into new registers.
func (k *kernel) scalars(from reg, n int) []scalar {
	s := make([]scalar, n)
	for i := range s {
		s[i] = scalar(k.newVector())
		k.loadScalar(s[i], address{base: from, offset: i * wordBytes})
	}
	return s
}

func (k *kernel) move(dst, src reg) { k.addConst(dst, src, 0) }

// fourRows returns pointers to the row at first and to the next three.
func (k *kernel) fourRows(first, stride reg) [lanes]reg {
	rows := [lanes]reg{first, k.newReg(), k.newReg(), k.newReg()}
	k.pointAtRows(rows, stride)
	return rows
}

func (k *kernel) pointAtRows(rows [lanes]reg, stride reg) {
	for i := 1; i < lanes; i++ {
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

// eachVector runs body at the offsets i = 0, 32, … below end.
func (k *kernel) eachVector(i, end reg, body func()) {
	k.set(i, 0)
	k.while(i, end, vectorBytes, body)
}

// at is the address base + index.
func at(base, index reg) address { return address{base: base, index: index} }

// plus is the address n vectors further on.
func (a address) plus(n int) address {
	a.offset += n * vectorBytes
	return a
}
