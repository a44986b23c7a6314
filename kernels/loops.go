package kernels

import (
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/buplab/buplab/kernels/asm"
	"github.com/buplab/buplab/kernels/internal/avx512"
)

// quad is the number of lanes in a vector of package asm, and of rows in a strip
// of a triangular kernel.
const quad = 4

// assembly says which package holds a set's inner loops. They are called by
// name: a call through a table would move every operand to the heap.
type assembly int

const (
	none   assembly = iota
	narrow          // package asm
	wide            // package avx512
)

// loops describes a kernel set, and its methods are the inner loops. Each is
// given in plain Go, which is the "go" set, and also finishes whatever is too
// short for the assembly.
type loops struct {
	name     string
	runsHere bool
	assembly assembly
	// lanes is the number of float64s in a vector, a power of two.
	lanes int
	// A packed panel of these sizes stays in the first-level cache.
	panelCols, panelDepth int
}

// allLoops describes every kernel set, best first.
func allLoops() []loops {
	hasAVX2 := asm.Built && runtime.GOARCH == "amd64" && cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3)
	hasAVX512 := hasAVX2 && cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL, cpuid.BMI2)
	// Go itself requires NEON, and cpuid cannot see it on every system.
	hasNEON := asm.Built && runtime.GOARCH == "arm64"
	return []loops{
		{name: "avx512", runsHere: hasAVX512, assembly: wide, lanes: avx512.Lanes, panelCols: avx512.PanelCols, panelDepth: 104},
		{name: "avx2", runsHere: hasAVX2, assembly: narrow, lanes: quad, panelCols: asm.PanelCols, panelDepth: 192},
		{name: "neon", runsHere: hasNEON, assembly: narrow, lanes: quad, panelCols: asm.PanelCols, panelDepth: 192},
		{name: "go", runsHere: true, assembly: none, lanes: quad, panelCols: asm.PanelCols, panelDepth: 192},
	}
}

// narrowPart returns how many of n entries package asm takes.
func (l *loops) narrowPart(n int) int {
	if asm.Built && l.assembly != none {
		return n &^ (quad - 1)
	}
	return 0
}

// padded rounds n up to a whole number of vectors.
func (l *loops) padded(n int) int { return (n + l.lanes - 1) &^ (l.lanes - 1) }

// Peak runs rounds of independent multiply-adds on registers alone, and returns
// the number of floating-point operations. Timing it gives the most that a core
// can do with this set. The set "go" does nothing, and returns 0.
func (s *Set) Peak(rounds int) (flops float64) {
	switch {
	case rounds < 1 || s.assembly == none:
		return 0
	case s.assembly == wide:
		avx512.Peak(rounds)
		return float64(rounds) * avx512.PeakFlops
	}
	asm.Peak(rounds)
	return float64(rounds) * asm.PeakFlops
}
