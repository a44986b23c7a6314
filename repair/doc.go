// Package repair holds the strategies that improve the geometry of a working
// set when its points no longer determine the model well (§3.3 of the paper
// that package framework cites): [Variance] for a wide window of points,
// [Certified] for the paper's Algorithm 1, and [Powell] for NEWUOA's loop.
package repair
