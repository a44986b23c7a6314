package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	x86 "github.com/mmcloughlin/avo/reg"
)

const (
	wideLanes = 8
	wideBytes = wideLanes * wordBytes
)

// avx512 is the wide machine for amd64 with AVX-512: a vector is a ZMM
// register, and the mask is K1.
type avx512 struct {
	amd64
	masking bool
}

func newAVX512() *avx512 { return &avx512{amd64: amd64{build.NewContext(), wideBytes}} }

// setMask shifts eight ones right by the number of lanes that the row lacks.
func (m *avx512) setMask(bytes, lacking, ones reg) {
	m.addConst(lacking, bytes, 0)
	m.ctx.NEGQ(gp(lacking))
	m.ctx.SHRQ(operand.U8(3), gp(lacking))
	m.and(lacking, wideLanes-1)
	m.set(ones, 1<<wideLanes-1)
	m.ctx.SHRXQ(gp(lacking), gp(ones), gp(ones))
	m.ctx.KMOVW(gp(ones).(x86.GP).As32(), x86.K1)
}

func (m *avx512) masked(body func()) {
	m.masking = true
	body()
	m.masking = false
}

func (m *avx512) load(dst vector, from address) {
	if m.masking {
		m.ctx.VMOVUPD_Z(m.mem(from), x86.K1, m.full(dst))
	} else {
		m.amd64.load(dst, from)
	}
}

func (m *avx512) store(to address, v vector) {
	if m.masking {
		m.ctx.VMOVUPD(m.full(v), x86.K1, m.mem(to))
	} else {
		m.amd64.store(to, v)
	}
}

// loadColumns lets the loads do one of the three rounds of shuffles.
func (m *avx512) loadColumns(dst [quad]vector, rows [wideLanes]address) {
	for i, r := range [quad]int{0, 1, 4, 5} {
		m.ctx.VMOVUPD(m.mem(rows[r]), ymm(dst[i]))
		m.ctx.VINSERTF64X4(operand.U8(1), m.mem(rows[r+2]), m.full(dst[i]), m.full(dst[i]))
	}
	const even, odd = vector(12), vector(14)
	for half := range vector(2) {
		first, second := m.full(dst[2*half]), m.full(dst[2*half+1])
		m.ctx.VUNPCKLPD(second, first, m.full(even+half))
		m.ctx.VUNPCKHPD(second, first, m.full(odd+half))
	}
	for j, pairs := range []vector{even, odd} {
		m.ctx.VSHUFF64X2(operand.U8(0b10_00_10_00), m.full(pairs+1), m.full(pairs), m.full(dst[j]))
		m.ctx.VSHUFF64X2(operand.U8(0b11_01_11_01), m.full(pairs+1), m.full(pairs), m.full(dst[j+2]))
	}
}
