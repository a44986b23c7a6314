// Package asm holds the vector inner loops of package kernels: AVX2 with FMA on
// amd64, and NEON on arm64. It does arithmetic and checks nothing, so use
// package kernels instead; these functions may change with any release.
//
// Matrices are row-major, and strides count float64s. The assembly is written
// by the module in gen.
package asm

//go:generate go run -C gen .

// PanelCols is the greatest width of a [Product], and the stride of a panel.
const PanelCols = 12

// PeakFlops is the number of floating-point operations in a round of [Peak].
const PeakFlops = 96
