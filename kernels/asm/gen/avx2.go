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

// avx2 is the machine for amd64 with AVX2 and FMA: a vector is a YMM register.
type avx2 struct {
	ctx *build.Context
	// masks is a vector of zero bits followed by one of ones.
	masks operand.Mem
}

func newAVX2() *avx2 {
	m := &avx2{ctx: build.NewContext()}
	m.masks = m.ctx.StaticGlobal("masks")
	m.ctx.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range 2 * lanes {
		m.ctx.AppendDatum(operand.U64(-uint64(i / lanes)))
	}
	return m
}

func gp(r reg) x86.Register {
	return []x86.Register{
		nil, x86.RAX, x86.RBX, x86.RCX, x86.RDX, x86.RSI, x86.RDI,
		x86.R8, x86.R9, x86.R10, x86.R11, x86.R12, x86.R13, x86.R14, x86.R15,
	}[r]
}

func ymm[V vector | scalar](v V) x86.VecPhysical {
	return []x86.VecPhysical{
		x86.Y0, x86.Y1, x86.Y2, x86.Y3, x86.Y4, x86.Y5, x86.Y6, x86.Y7,
		x86.Y8, x86.Y9, x86.Y10, x86.Y11, x86.Y12, x86.Y13, x86.Y14, x86.Y15,
	}[v]
}

func mem(a address) operand.Mem {
	if a.index == 0 {
		return operand.Mem{Base: gp(a.base), Disp: a.offset}
	}
	return operand.Mem{Base: gp(a.base), Index: gp(a.index), Scale: 1, Disp: a.offset}
}

func (m *avx2) begin(name, signature string) {
	m.ctx.Function(name)
	m.ctx.Attributes(attr.NOSPLIT)
	m.ctx.SignatureExpr(signature)
}

func (m *avx2) ret() {
	m.ctx.VZEROUPPER()
	m.ctx.RET()
}

func (m *avx2) retSum(v, spare vector) {
	low, high := ymm(v).AsX(), ymm(spare).AsX()
	m.ctx.VEXTRACTF128(operand.U8(1), ymm(v), high)
	m.ctx.VADDPD(high, low, low)
	m.ctx.VHADDPD(low, low, low)
	m.ctx.VZEROUPPER()
	m.ctx.Store(low, m.ctx.ReturnIndex(0))
	m.ctx.RET()
}

func (m *avx2) assembly() ([]byte, error) {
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

func (m *avx2) loadArg(dst reg, name string) { m.ctx.Load(m.ctx.Param(name), gp(dst)) }
func (m *avx2) set(dst reg, value int)       { m.ctx.MOVQ(operand.I32(value), gp(dst)) }
func (m *avx2) subtract(dst, a reg)          { m.ctx.SUBQ(gp(a), gp(dst)) }
func (m *avx2) and(dst reg, mask int)        { m.ctx.ANDQ(operand.I32(mask), gp(dst)) }
func (m *avx2) shiftLeft(dst reg, bits int)  { m.ctx.SHLQ(operand.U8(bits), gp(dst)) }

func (m *avx2) add(dst, a, b reg) {
	if dst == a {
		m.ctx.ADDQ(gp(b), gp(dst))
	} else {
		m.ctx.LEAQ(mem(at(a, b)), gp(dst))
	}
}

func (m *avx2) addConst(dst, a reg, value int) {
	switch {
	case value == 0:
		m.ctx.MOVQ(gp(a), gp(dst))
	case dst == a:
		m.ctx.ADDQ(operand.I32(value), gp(dst))
	default:
		m.ctx.LEAQ(mem(address{base: a, offset: value}), gp(dst))
	}
}

func (m *avx2) label(name string) { m.ctx.Label(name) }
func (m *avx2) jump(label string) { m.ctx.JMP(operand.LabelRef(label)) }

func (m *avx2) loopLabel(name string) {
	m.ctx.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(32)}})
	m.label(name)
}

func (m *avx2) jumpIf(a reg, c condition, b reg, label string) {
	m.ctx.CMPQ(gp(a), gp(b))
	m.branch(c, label)
}

func (m *avx2) jumpIfConst(a reg, c condition, value int, label string) {
	m.ctx.CMPQ(gp(a), operand.I32(value))
	m.branch(c, label)
}

func (m *avx2) branch(c condition, label string) {
	map[condition]func(operand.Op){
		less: m.ctx.JLT, atMost: m.ctx.JLE, equal: m.ctx.JEQ, atLeast: m.ctx.JGE, greater: m.ctx.JGT,
	}[c](operand.LabelRef(label))
}

func (m *avx2) countDown(counter reg, label string) {
	m.ctx.DECQ(gp(counter))
	m.ctx.JNE(operand.LabelRef(label))
}

func (m *avx2) load(dst vector, from address)       { m.ctx.VMOVUPD(mem(from), ymm(dst)) }
func (m *avx2) store(to address, v vector)          { m.ctx.VMOVUPD(ymm(v), mem(to)) }
func (m *avx2) prefetch(a address)                  { m.ctx.PREFETCHT0(mem(a)) }
func (m *avx2) loadScalar(dst scalar, from address) { m.ctx.VBROADCASTSD(mem(from), ymm(dst)) }

func (m *avx2) loadScalarArg(dst scalar, name string) {
	param, err := m.ctx.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	m.ctx.VBROADCASTSD(param.Addr, ymm(dst))
}

func (m *avx2) loadColumns(dst [lanes]vector, rows [lanes]address) {
	for half := range 2 {
		even, odd := ymm(vector(12+2*half)), ymm(vector(13+2*half))
		for r, v := range []x86.VecPhysical{even, odd} {
			m.ctx.VMOVUPD(mem(rows[r]).Offset(16*half), v.AsX())
			m.ctx.VINSERTF128(operand.U8(1), mem(rows[r+2]).Offset(16*half), v, v)
		}
		m.ctx.VUNPCKLPD(odd, even, ymm(dst[2*half]))
		m.ctx.VUNPCKHPD(odd, even, ymm(dst[2*half+1]))
	}
}

func (m *avx2) zero(dst vector)                  { m.ctx.VXORPD(ymm(dst), ymm(dst), ymm(dst)) }
func (m *avx2) copy(dst, a vector)               { m.ctx.VMOVAPD(ymm(a), ymm(dst)) }
func (m *avx2) sum(dst, a, b vector)             { m.ctx.VADDPD(ymm(b), ymm(a), ymm(dst)) }
func (m *avx2) difference(dst, a, b vector)      { m.ctx.VSUBPD(ymm(b), ymm(a), ymm(dst)) }
func (m *avx2) mul(dst, a, b vector)             { m.ctx.VMULPD(ymm(b), ymm(a), ymm(dst)) }
func (m *avx2) mulAdd(dst, a, b vector)          { m.ctx.VFMADD231PD(ymm(b), ymm(a), ymm(dst)) }
func (m *avx2) scale(dst, a vector, s scalar)    { m.ctx.VMULPD(ymm(s), ymm(a), ymm(dst)) }
func (m *avx2) scaleAdd(dst, a vector, s scalar) { m.ctx.VFMADD231PD(ymm(s), ymm(a), ymm(dst)) }
func (m *avx2) scaleSub(dst, a vector, s scalar) { m.ctx.VFNMADD231PD(ymm(s), ymm(a), ymm(dst)) }

func (m *avx2) sumLanes(v [lanes]vector) {
	a, b, c, d := ymm(v[0]), ymm(v[1]), ymm(v[2]), ymm(v[3])
	m.ctx.VHADDPD(b, a, a)
	m.ctx.VHADDPD(d, c, c)
	m.ctx.VPERM2F128(operand.U8(0x21), c, a, b)
	m.ctx.VBLENDPD(operand.U8(0b1100), c, a, a)
	m.ctx.VADDPD(b, a, a)
}

func (m *avx2) keepLast(v, spare vector, count, spareReg reg) {
	m.ctx.LEAQ(m.masks, gp(spareReg))
	m.load(spare, at(spareReg, count))
	m.ctx.VANDPD(ymm(spare), ymm(v), ymm(v))
}
