// Package accepted holds the priors that carry the last accepted model forward
// (§3.2.2). They share the transported mean (44)–(46), and differ in how far
// they let each entry of the Hessian move from it.
package accepted
