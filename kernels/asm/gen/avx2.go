package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// avx2 is the narrow machine for amd64 with AVX2 and FMA: a vector is a YMM register.
type avx2 struct {
	amd64
	// masks is a vector of zero bits followed by one of ones.
	masks operand.Mem
}

func newAVX2() *avx2 {
	m := &avx2{amd64: amd64{build.NewContext(), quadBytes}}
	m.masks = m.ctx.StaticGlobal("masks")
	m.ctx.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range 2 * quad {
		m.ctx.AppendDatum(operand.U64(-uint64(i / quad)))
	}
	return m
}

func (m *avx2) loadColumns(dst [quad]vector, rows [quad]address) {
	for half := range 2 {
		even, odd := vector(12+2*half), vector(13+2*half)
		for r, v := range []vector{even, odd} {
			m.ctx.VMOVUPD(m.mem(rows[r]).Offset(16*half), xmm(v))
			m.ctx.VINSERTF128(operand.U8(1), m.mem(rows[r+2]).Offset(16*half), ymm(v), ymm(v))
		}
		m.ctx.VUNPCKLPD(ymm(odd), ymm(even), ymm(dst[2*half]))
		m.ctx.VUNPCKHPD(ymm(odd), ymm(even), ymm(dst[2*half+1]))
	}
}

func (m *avx2) keepLast(v, spare vector, count, spareReg reg) {
	m.ctx.LEAQ(m.masks, gp(spareReg))
	m.load(spare, at(spareReg, count))
	m.ctx.VANDPD(ymm(spare), ymm(v), ymm(v))
}
