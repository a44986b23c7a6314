// Package buplab minimises a costly function of real variables without
// derivatives, in few evaluations.
//
// Call [Minimize] with the function and a starting point. Options such as
// [WithBudget], [WithBounds] and [WithAutoNoise] change the defaults.
//
// The default method, bup, is a trust-region method whose quadratic models are
// completed from a Bayesian prior. [Catalog] lists the other methods, and the
// parts that can replace a method's own. Package framework is for writing parts.
package buplab
