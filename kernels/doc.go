// Package kernels holds the dense linear algebra on the solvers' hot path, in
// AVX-512, AVX2, NEON and pure Go. Make a [Set] with [New] and call its methods.
//
// Matrices are row-major. Cholesky factors are upper triangular, A = UᵀU. The
// strict lower triangle of a factor, or of the output of a Schur build, is
// scratch: it may be overwritten, and is never read for its value.
//
// An output must not overlap an input. Matrices must have matching shapes, and
// a vector must be long enough; what lies beyond the length needed is left
// alone. A call that breaks these rules about size panics, as a slice index would.
//
// One set gives the same bits for the same input, whatever the alignment, the
// strides or the number of threads. Different sets round differently.
package kernels
