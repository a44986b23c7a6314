// Package framework holds what every buplab method is made of: quadratic
// models, the history of evaluations, MAP completion and the trust-region loops.
//
// Import it to write one of the three replaceable parts of a method: a
// [PriorSource], a [RepairStrategy] or a [SubproblemSolver]. To minimise a
// function, package buplab is enough. A whole loop of one's own is a [Method].
//
// The types are aliases of those in package [core], whose pages give every field
// and method: go doc github.com/buplab/buplab/framework/core PriorRequest.
//
// Equation numbers refer to Hu, Xie, Yuan and Zhang, "BUP-TR: Bayesian
// Underdetermined Projection Trust-Region Methods for Derivative-Free
// Optimization", arXiv:2605.30841v2.
//
// # Coordinates
//
// Methods and their parts work in solver coordinates: the variables that the
// bounds leave free, each divided by its scale. A method may change the
// scales as it learns the variables' sizes. [Space] converts.
//
// # Coefficients
//
// A quadratic around a centre x with radius Δ is a vector of
// q = (n+1)(n+2)/2 scaled coefficients, as in (19): the value, then Δ times the
// gradient, then Δ² times the Hessian's diagonal, then Δ² times the entries
// above the diagonal, row by row. [HessianIndex] finds an entry.
//
// # Options
//
// If a part or a method points to a struct, its tagged fields are options that
// buplab.WithOption can set. A field is a bool, int, float64 or string:
//
//	Decay float64 `option:"decay" range:"[0,1)" help:"how fast trust fades"`
//	Shape string  `option:"shape" choices:"band,arrow" help:"the pattern"`
//
// It may also have the methods Validate() error, to check its options together,
// and ValidateDim(n int) error, to check them against the number of variables.
// Both are called before the first evaluation.
//
// # Ownership
//
// A part belongs to one run and is called from one goroutine. What a request
// points to is read-only, and valid only during the call.
package framework
