// Package accepted holds the priors that carry the last accepted model forward
// (§3.2.2 of the paper that package framework cites). They share the transported
// mean (44)–(46), and differ in how far they let each entry of the Hessian move
// from it: [Learned] is the default method's, [Source] the paper's, and
// [LeastChange] and [MinFrobenius] give the classical completions.
package accepted
