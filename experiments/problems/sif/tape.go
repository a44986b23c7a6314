package sif

import "math"

// slot is an index in the array of values that instructions read and write.
// The variables come first.
type slot int32

type opcode uint8

const (
	opAdd opcode = iota
	opSubtract
	opMultiply
	opDivide
	opNegate
	opMultiplyAdd // a·b + c
	opSelect      // b if a is true, and otherwise c
	opCall
)

// instruction sets one slot from up to three earlier ones. Unused operands repeat a.
type instruction struct {
	op              opcode
	target, a, b, c slot
	call            func(a, b float64) float64
}

func execute(code []instruction, v []float64) {
	for i := range code {
		switch in := &code[i]; in.op {
		case opAdd:
			v[in.target] = v[in.a] + v[in.b]
		case opSubtract:
			v[in.target] = v[in.a] - v[in.b]
		case opMultiply:
			v[in.target] = v[in.a] * v[in.b]
		case opDivide:
			v[in.target] = v[in.a] / v[in.b]
		case opNegate:
			v[in.target] = -v[in.a]
		case opMultiplyAdd:
			// The conversion forbids fusing, which only some processors would do.
			v[in.target] = float64(v[in.a]*v[in.b]) + v[in.c]
		case opSelect:
			if v[in.a] != 0 {
				v[in.target] = v[in.b]
			} else {
				v[in.target] = v[in.c]
			}
		case opCall:
			v[in.target] = in.call(v[in.a], v[in.b])
		}
	}
}

// tape records instructions. One whose operands are constants is run at once instead.
type tape struct {
	code     []instruction
	values   []float64
	constant []bool
	work     int // slots made and names read, to hold against maxOperations
}

func (t *tape) newSlot(value float64, constant bool) slot {
	t.work++
	t.values, t.constant = append(t.values, value), append(t.constant, constant)
	return slot(len(t.values) - 1)
}

func (t *tape) variable() slot { return t.newSlot(0, false) }

func (t *tape) number(value float64) slot { return t.newSlot(value, true) }

func (t *tape) is(s slot, value float64) bool { return t.constant[s] && t.values[s] == value }

func (t *tape) emit(in instruction) slot {
	constant := t.constant[in.a] && t.constant[in.b] && t.constant[in.c]
	in.target = t.newSlot(0, constant)
	if constant {
		execute([]instruction{in}, t.values)
	} else {
		t.code = append(t.code, in)
	}
	return in.target
}

func (t *tape) binary(op opcode, a, b slot) slot {
	switch {
	case op == opAdd && t.is(a, 0), op == opMultiply && t.is(a, 1):
		return b
	case op == opSubtract && t.is(b, 0), op == opDivide && t.is(b, 1):
		return a
	}
	return t.emit(instruction{op: op, a: a, b: b, c: a})
}

// addMultiple returns sum + factor·s.
func (t *tape) addMultiple(sum slot, factor float64, s slot) slot {
	if factor == 1 {
		return t.binary(opAdd, sum, s)
	}
	return t.emit(instruction{op: opMultiplyAdd, a: t.number(factor), b: s, c: sum})
}

// apply records an intrinsic. For one of a single argument, b repeats a.
func (t *tape) apply(f *intrinsic, a, b slot) slot {
	if f == intrinsics["**"] && t.constant[b] {
		const largestUnrolled = 16
		if k := t.values[b]; k == math.Trunc(k) && 1 <= k && k <= largestUnrolled {
			return t.wholePower(a, int(k))
		}
	}
	return t.emit(instruction{op: f.op, a: a, b: b, c: a, call: f.call})
}

func (t *tape) wholePower(base slot, k int) slot {
	if k == 1 {
		return base
	}
	half := t.wholePower(base, k/2)
	square := t.binary(opMultiply, half, half)
	if k%2 == 1 {
		return t.binary(opMultiply, square, base)
	}
	return square
}

// prune drops what the outputs do not need, such as the temporaries of
// derivatives, and renumbers the remaining slots, the outputs' included. The
// first n slots stay.
func (t *tape) prune(n int, outputs []slot) (code []instruction, values []float64) {
	needed := make([]bool, len(t.values))
	for _, s := range outputs {
		needed[s] = true
	}
	for i := len(t.code) - 1; i >= 0; i-- {
		if in := t.code[i]; needed[in.target] {
			needed[in.a], needed[in.b], needed[in.c] = true, true, true
		}
	}
	moved := make([]slot, len(t.values))
	for s, value := range t.values {
		if s < n || needed[s] {
			moved[s], values = slot(len(values)), append(values, value)
		}
	}
	for _, in := range t.code {
		if needed[in.target] {
			in.target, in.a, in.b, in.c = moved[in.target], moved[in.a], moved[in.b], moved[in.c]
			code = append(code, in)
		}
	}
	for i, s := range outputs {
		outputs[i] = moved[s]
	}
	return code, values
}
