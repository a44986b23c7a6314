package main

import (
	"bytes"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	x86 "github.com/mmcloughlin/avo/reg"
)

// amd64 is what the machines for AVX2 and AVX-512 share.
type amd64 struct {
	ctx   *build.Context
	bytes int // in a vector
}

func (m *amd64) vectorBytes() int { return m.bytes }

func gp(r reg) x86.Register {
	return []x86.Register{
		nil, x86.RAX, x86.RBX, x86.RCX, x86.RDX, x86.RSI, x86.RDI,
		x86.R8, x86.R9, x86.R10, x86.R11, x86.R12, x86.R13, x86.R14, x86.R15,
	}[r]
}

func ymm[V vector | scalar](v V) x86.Register { return x86.Vector.Lookup(x86.Index(v), x86.S256) }
func xmm(v vector) x86.Register               { return x86.Vector.Lookup(x86.Index(v), x86.S128) }

// full returns a register at the width of the machine.
func (m *amd64) full(v vector) x86.Register {
	if m.bytes == quadBytes {
		return ymm(v)
	}
	return x86.Vector.Lookup(x86.Index(v), x86.S512)
}

func (m *amd64) mem(a address) operand.Mem {
	place := operand.Mem{Base: gp(a.base), Disp: a.offset + a.vectors*m.bytes}
	if a.index != 0 {
		place.Index, place.Scale = gp(a.index), 1<<a.shift
	}
	return place
}

func (m *amd64) begin(name, signature string) {
	m.ctx.Function(name)
	m.ctx.Attributes(attr.NOSPLIT)
	m.ctx.SignatureExpr(signature)
}

func (m *amd64) ret() {
	m.ctx.VZEROUPPER()
	m.ctx.RET()
}

func (m *amd64) retSum(v, spare vector) {
	m.fold(v, spare)
	low, high := xmm(v), xmm(spare)
	m.ctx.VEXTRACTF128(operand.U8(1), ymm(v), high)
	m.ctx.VADDPD(high, low, low)
	m.ctx.VHADDPD(low, low, low)
	m.ctx.VZEROUPPER()
	m.ctx.Store(low, m.ctx.ReturnIndex(0))
	m.ctx.RET()
}

func (m *amd64) assembly() ([]byte, error) {
	file, err := m.ctx.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(file)
	_, text, _ = bytes.Cut(text, []byte("\n\n")) // avo's own header
	return text, err
}

func (m *amd64) loadArg(dst reg, name string) { m.ctx.Load(m.ctx.Param(name), gp(dst)) }
func (m *amd64) set(dst reg, value int)       { m.ctx.MOVQ(operand.I32(value), gp(dst)) }
func (m *amd64) subtract(dst, a reg)          { m.ctx.SUBQ(gp(a), gp(dst)) }
func (m *amd64) and(dst reg, mask int)        { m.ctx.ANDQ(operand.I32(mask), gp(dst)) }
func (m *amd64) shiftLeft(dst reg, bits int)  { m.ctx.SHLQ(operand.U8(bits), gp(dst)) }

func (m *amd64) add(dst, a, b reg) {
	if dst == a {
		m.ctx.ADDQ(gp(b), gp(dst))
	} else {
		m.ctx.LEAQ(m.mem(at(a, b)), gp(dst))
	}
}

func (m *amd64) addConst(dst, a reg, value int) {
	switch {
	case value == 0:
		m.ctx.MOVQ(gp(a), gp(dst))
	case dst == a:
		m.ctx.ADDQ(operand.I32(value), gp(dst))
	default:
		m.ctx.LEAQ(m.mem(address{base: a, offset: value}), gp(dst))
	}
}

func (m *amd64) label(name string) { m.ctx.Label(name) }
func (m *amd64) jump(label string) { m.ctx.JMP(operand.LabelRef(label)) }

func (m *amd64) loopLabel(name string) {
	m.ctx.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(32)}})
	m.label(name)
}

func (m *amd64) jumpIf(a reg, c condition, b reg, label string) {
	m.ctx.CMPQ(gp(a), gp(b))
	m.branch(c, label)
}

func (m *amd64) jumpIfConst(a reg, c condition, value int, label string) {
	m.ctx.CMPQ(gp(a), operand.I32(value))
	m.branch(c, label)
}

func (m *amd64) branch(c condition, label string) {
	map[condition]func(operand.Op){
		less: m.ctx.JLT, atMost: m.ctx.JLE, equal: m.ctx.JEQ, atLeast: m.ctx.JGE, greater: m.ctx.JGT,
	}[c](operand.LabelRef(label))
}

func (m *amd64) countDown(counter reg, label string) {
	m.ctx.DECQ(gp(counter))
	m.ctx.JNE(operand.LabelRef(label))
}

func (m *amd64) load(dst vector, from address) { m.ctx.VMOVUPD(m.mem(from), m.full(dst)) }
func (m *amd64) store(to address, v vector)    { m.ctx.VMOVUPD(m.full(v), m.mem(to)) }
func (m *amd64) prefetch(a address)            { m.ctx.PREFETCHT0(m.mem(a)) }
func (m *amd64) loadScalar(dst scalar, from address) {
	m.ctx.VBROADCASTSD(m.mem(from), m.full(vector(dst)))
}

func (m *amd64) loadScalarArg(dst scalar, name string) {
	param, err := m.ctx.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	m.ctx.VBROADCASTSD(param.Addr, m.full(vector(dst)))
}

func (m *amd64) zero(dst vector)             { m.ctx.VXORPD(m.full(dst), m.full(dst), m.full(dst)) }
func (m *amd64) copy(dst, a vector)          { m.ctx.VMOVAPD(m.full(a), m.full(dst)) }
func (m *amd64) sum(dst, a, b vector)        { m.ctx.VADDPD(m.full(b), m.full(a), m.full(dst)) }
func (m *amd64) difference(dst, a, b vector) { m.ctx.VSUBPD(m.full(b), m.full(a), m.full(dst)) }
func (m *amd64) mul(dst, a, b vector)        { m.ctx.VMULPD(m.full(b), m.full(a), m.full(dst)) }
func (m *amd64) mulAdd(dst, a, b vector)     { m.ctx.VFMADD231PD(m.full(b), m.full(a), m.full(dst)) }
func (m *amd64) scale(dst, a vector, s scalar) {
	m.ctx.VMULPD(m.full(vector(s)), m.full(a), m.full(dst))
}
func (m *amd64) scaleAdd(dst, a vector, s scalar) {
	m.ctx.VFMADD231PD(m.full(vector(s)), m.full(a), m.full(dst))
}
func (m *amd64) scaleSub(dst, a vector, s scalar) {
	m.ctx.VFNMADD231PD(m.full(vector(s)), m.full(a), m.full(dst))
}

// fold adds the upper four lanes of v, if it has them, to the lower four.
func (m *amd64) fold(v, spare vector) {
	if m.bytes > quadBytes {
		m.ctx.VEXTRACTF64X4(operand.U8(1), m.full(v), ymm(spare))
		m.ctx.VADDPD(ymm(spare), ymm(v), ymm(v))
	}
}

func (m *amd64) storeQuad(to address, v vector) { m.ctx.VMOVUPD(ymm(v), m.mem(to)) }

func (m *amd64) sumLanes(v [quad]vector, spare vector) {
	for _, u := range v {
		m.fold(u, spare)
	}
	a, b, c, d := ymm(v[0]), ymm(v[1]), ymm(v[2]), ymm(v[3])
	m.ctx.VHADDPD(b, a, a)
	m.ctx.VHADDPD(d, c, c)
	m.ctx.VPERM2F128(operand.U8(0x21), c, a, b)
	m.ctx.VBLENDPD(operand.U8(0b1100), c, a, a)
	m.ctx.VADDPD(b, a, a)
}
