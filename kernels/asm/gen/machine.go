package main

const (
	wordBytes = 8
	// quad is the number of rows that most kernels take at a time, and of lanes
	// in a vector of a narrow machine.
	quad      = 4
	quadBytes = quad * wordBytes
)

type (
	// reg is one of 14 integer registers, numbered from 1.
	reg int
	// vector is one of 16 registers of four lanes, or of 32 of eight.
	vector int
	// scalar is a vector register that holds one factor for every lane.
	scalar int
	// address is base + index·2^shift + offset in bytes, and then some whole
	// vectors further on. A zero index is absent. Only x86 takes a shift.
	address struct {
		base, index            reg
		shift, offset, vectors int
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
	vectorBytes() int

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
	// overwrites the others and spare. They must be among the first 16.
	sumLanes(v [quad]vector, spare vector)
	// storeQuad stores the first four lanes of v.
	storeQuad(to address, v vector)
}

// narrowMachine has vectors of four lanes and no masks. A row that is not a
// whole number of vectors ends with one that overlaps the vector before.
type narrowMachine interface {
	machine
	// loadColumns transposes the 4 × 4 block whose rows are given. It
	// overwrites vectors 12 to 15.
	loadColumns(dst [quad]vector, rows [quad]address)
	// keepLast zeroes all but the last count bytes of v.
	keepLast(v, spare vector, count, spareReg reg)
}

// wideMachine has vectors of eight lanes, and a mask for the last of a row.
type wideMachine interface {
	machine
	// setMask selects the lanes that a row of some bytes has in its last vector.
	setMask(bytes, spare, spare2 reg)
	// masked runs body with loads that zero the other lanes, and stores that
	// leave them alone.
	masked(body func())
	// loadColumns transposes the 8 × 4 block whose rows are given. It
	// overwrites vectors 12 to 15.
	loadColumns(dst [quad]vector, rows [wideLanes]address)
}

// at is the address base + index.
func at(base, index reg) address { return address{base: base, index: index} }

// plus is the address n vectors further on.
func (a address) plus(n int) address {
	a.vectors += n
	return a
}
