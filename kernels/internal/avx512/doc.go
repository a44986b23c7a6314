// Package avx512 holds the inner loops of the kernel set "avx512". Each computes
// what its namesake in package asm does, but masks the end of a row, so a row
// may have any positive length unless its comment says otherwise.
//
// The assembly is written by the module in kernels/asm/gen.
package avx512

const (
	// Lanes is the number of float64s in a vector.
	Lanes = 8
	// PanelCols is the greatest width of a [Product], and the stride of a panel.
	PanelCols = 3 * Lanes
	// PeakFlops is the number of floating-point operations in a round of [Peak].
	PeakFlops = 24 * Lanes
)
