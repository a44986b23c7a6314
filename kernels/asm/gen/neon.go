package main

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

// neonMacros are the instructions that Go's arm64 assembler lacks. The
// arguments are register numbers, and an _ELEM form takes lane 0 of m.
const neonMacros = `#include "textflag.h"

#define ENCODE(op, m, n, d) WORD $(op | (m)<<16 | (n)<<5 | (d))
#define FADD_2D(m, n, d) ENCODE(0x4e60d400, m, n, d)
#define FSUB_2D(m, n, d) ENCODE(0x4ee0d400, m, n, d)
#define FMUL_2D(m, n, d) ENCODE(0x6e60dc00, m, n, d)
#define FADDP_2D(m, n, d) ENCODE(0x6e60d400, m, n, d)
#define FMUL_ELEM(m, n, d) ENCODE(0x4fc09000, m, n, d)
#define FMLA_ELEM(m, n, d) ENCODE(0x4fc01000, m, n, d)
#define FMLS_ELEM(m, n, d) ENCODE(0x4fc05000, m, n, d)

// A vector of zero bits followed by one of ones.
DATA masks<>+32(SB)/8, $-1
DATA masks<>+40(SB)/8, $-1
DATA masks<>+48(SB)/8, $-1
DATA masks<>+56(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64
`

// neon is the narrow machine for arm64: vector v is the pair of registers 2v and
// 2v+1, and a scalar is lane 0 of the first. R0 is for address arithmetic.
type neon struct {
	text   bytes.Buffer
	params []string
}

func (m *neon) emit(format string, args ...any) { fmt.Fprintf(&m.text, "\t"+format+"\n", args...) }

func (m *neon) begin(name, signature string) {
	m.params = nil
	for _, word := range regexp.MustCompile(`(?:\(|, )(\w+)`).FindAllStringSubmatch(signature, -1) {
		m.params = append(m.params, word[1])
	}
	if signature[len(signature)-1] != ')' {
		m.params = append(m.params, "ret")
	}
	fmt.Fprintf(&m.text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n",
		name, signature[len("func"):], wordBytes*len(m.params))
}

func (m *neon) param(name string) string {
	return fmt.Sprintf("%s+%d(FP)", name, wordBytes*slices.Index(m.params, name))
}

func (m *neon) vectorBytes() int { return quadBytes }

func (m *neon) ret() { m.emit("RET") }

func (m *neon) retSum(v, _ vector) {
	m.emit("FADD_2D(%d, %d, %[2]d)", 2*v+1, 2*v)
	m.emit("FADDP_2D(%d, %[1]d, %[1]d)", 2*v)
	m.emit("FMOVD F%d, %s", 2*v, m.param("ret"))
	m.ret()
}

func (m *neon) assembly() ([]byte, error) { return append([]byte(neonMacros), m.text.Bytes()...), nil }

func (m *neon) loadArg(dst reg, name string) { m.emit("MOVD %s, R%d", m.param(name), dst) }
func (m *neon) set(dst reg, value int)       { m.emit("MOVD $%d, R%d", value, dst) }
func (m *neon) add(dst, a, b reg)            { m.emit("ADD R%d, R%d, R%d", b, a, dst) }
func (m *neon) subtract(dst, a reg)          { m.emit("SUB R%d, R%d", a, dst) }
func (m *neon) and(dst reg, mask int)        { m.emit("AND $%d, R%d", mask, dst) }
func (m *neon) shiftLeft(dst reg, bits int)  { m.emit("LSL $%d, R%d", bits, dst) }

func (m *neon) addConst(dst, a reg, value int) {
	switch {
	case value == 0:
		m.emit("MOVD R%d, R%d", a, dst)
	case value < 0:
		m.emit("SUB $%d, R%d, R%d", -value, a, dst)
	default:
		m.emit("ADD $%d, R%d, R%d", value, a, dst)
	}
}

func (m *neon) label(name string) { fmt.Fprintf(&m.text, "\n%s:\n", name) }
func (m *neon) jump(label string) { m.emit("B %s", label) }

func (m *neon) loopLabel(name string) {
	m.emit("PCALIGN $16")
	m.label(name)
}

func (m *neon) jumpIf(a reg, c condition, b reg, label string) {
	m.emit("CMP R%d, R%d", b, a)
	m.emit("B%s %s", c, label)
}

func (m *neon) jumpIfConst(a reg, c condition, value int, label string) {
	m.emit("CMP $%d, R%d", value, a)
	m.emit("B%s %s", c, label)
}

func (m *neon) countDown(counter reg, label string) {
	m.emit("SUBS $1, R%d", counter)
	m.emit("BNE %s", label)
}

// operand returns a as base plus offset, the only form that a pair can load.
func (m *neon) operand(a address) string {
	if a.index != 0 {
		m.add(0, a.base, a.index)
		a.base = 0
	}
	return fmt.Sprintf("%d(R%d)", a.offset+a.vectors*quadBytes, a.base)
}

func (m *neon) load(dst vector, from address) {
	m.emit("FLDPQ %s, (F%d, F%d)", m.operand(from), 2*dst, 2*dst+1)
}

func (m *neon) store(to address, v vector)     { m.emit("FSTPQ (F%d, F%d), %s", 2*v, 2*v+1, m.operand(to)) }
func (m *neon) storeQuad(to address, v vector) { m.store(to, v) }
func (m *neon) prefetch(a address)             { m.emit("PRFM %s, PSTL1KEEP", m.operand(a)) }

func (m *neon) loadScalar(dst scalar, from address) {
	if from.index != 0 && from.offset == 0 {
		m.emit("FMOVD (R%d)(R%d), F%d", from.base, from.index, 2*dst)
	} else {
		m.emit("FMOVD %s, F%d", m.operand(from), 2*dst)
	}
}

func (m *neon) loadScalarArg(dst scalar, name string) { m.emit("FMOVD %s, F%d", m.param(name), 2*dst) }

func (m *neon) loadColumns(dst [quad]vector, rows [quad]address) {
	const first = 12
	for r, row := range rows {
		m.load(vector(first+r), row)
	}
	for j, column := range dst {
		for half := range 2 {
			source := 2*(first+2*half) + j/2
			m.emit("VZIP%d V%d.D2, V%d.D2, V%d.D2", 1+j%2, source+2, source, 2*int(column)+half)
		}
	}
}

// lanewise emits an instruction for each half of its vectors.
func (m *neon) lanewise(format string, dst, a, b vector) {
	m.emit(format, 2*b, 2*a, 2*dst)
	m.emit(format, 2*b+1, 2*a+1, 2*dst+1)
}

func (m *neon) byElement(macro string, dst, a vector, s scalar) {
	m.emit("%s(%d, %d, %d)", macro, 2*s, 2*a, 2*dst)
	m.emit("%s(%d, %d, %d)", macro, 2*s, 2*a+1, 2*dst+1)
}

func (m *neon) zero(dst vector) {
	m.emit("VMOVI $0, V%d.B16", 2*dst)
	m.emit("VMOVI $0, V%d.B16", 2*dst+1)
}

func (m *neon) copy(dst, a vector)               { m.lanewise("VORR V%d.B16, V%d.B16, V%d.B16", dst, a, a) }
func (m *neon) sum(dst, a, b vector)             { m.lanewise("FADD_2D(%d, %d, %d)", dst, a, b) }
func (m *neon) difference(dst, a, b vector)      { m.lanewise("FSUB_2D(%d, %d, %d)", dst, a, b) }
func (m *neon) mul(dst, a, b vector)             { m.lanewise("FMUL_2D(%d, %d, %d)", dst, a, b) }
func (m *neon) mulAdd(dst, a, b vector)          { m.lanewise("VFMLA V%d.D2, V%d.D2, V%d.D2", dst, a, b) }
func (m *neon) scale(dst, a vector, s scalar)    { m.byElement("FMUL_ELEM", dst, a, s) }
func (m *neon) scaleAdd(dst, a vector, s scalar) { m.byElement("FMLA_ELEM", dst, a, s) }
func (m *neon) scaleSub(dst, a vector, s scalar) { m.byElement("FMLS_ELEM", dst, a, s) }

func (m *neon) sumLanes(v [quad]vector, _ vector) {
	for _, u := range v {
		m.emit("FADD_2D(%d, %d, %[2]d)", 2*u+1, 2*u)
	}
	m.emit("FADDP_2D(%d, %d, %d)", 2*v[1], 2*v[0], 2*v[0])
	m.emit("FADDP_2D(%d, %d, %d)", 2*v[3], 2*v[2], 2*v[0]+1)
}

func (m *neon) keepLast(v, spare vector, count, spareReg reg) {
	m.emit("MOVD $masks<>(SB), R%d", spareReg)
	m.load(spare, at(spareReg, count))
	m.lanewise("VAND V%d.B16, V%d.B16, V%d.B16", v, v, spare)
}
