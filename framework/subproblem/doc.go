// Package subproblem holds the solvers of the trust-region subproblem (22):
// [Cauchy], [CG] and [Exact], in order of cost and accuracy.
//
// Each honours bounds on the step, does at least as well as the projected
// Cauchy step, and allocates nothing once it has seen a problem of the same
// size. Multiplying a model by a power of two changes no bit of the step.
package subproblem
