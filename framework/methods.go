package framework

import (
	"github.com/buplab/buplab/framework/internal/bup"
	"github.com/buplab/buplab/framework/internal/buptr"
	"github.com/buplab/buplab/framework/internal/powell"
)

// NewBUP returns the default method, named bup: soft-MAP completion (39) over a
// wide window of old points, inside Powell's two-radius trust-region loop. The
// observation covariance R models the Taylor remainder, so that distant points
// help rather than mislead. It is this project's own use of the paper's formula,
// and the paper's theorems do not cover it; docs/method.md explains it.
func NewBUP(parts Parts) Method { return bup.New(parts) }

// NewBUPFast returns the method named bup-fast: the loop of [NewBUP] with a
// smaller window, a prior that is renewed less often, and no weighing of evidence.
func NewBUPFast(parts Parts) Method { return bup.NewFast(parts) }

// NewBUPTR returns the method named bup-tr, the paper's Algorithm 1: MAP
// completion on 2n+1 points whose geometry is certified before each model,
// inside a classical trust-region loop.
// docs/paper.md lists where it departs from the printed algorithm.
func NewBUPTR(parts Parts) Method { return buptr.New(parts) }

// NewNEWUOA returns the method named newuoa, which takes no prior. It is the
// trust-region loop of Powell's NEWUOA (2006): 2n+1 points, a least-change
// model, and a radius Δ that stays above a falling resolution ρ. Unlike Powell's
// code, it factorises each working set afresh.
func NewNEWUOA(parts Parts) Method { return powell.NewNEWUOA(parts) }

// NewBUPNEWUOA returns the method named bup-newuoa, the paper's practical solver
// (§5.1): the loop of [NewNEWUOA], with each least-change model moved towards
// the MAP model (37) of a prior if that passes the gates.
func NewBUPNEWUOA(parts Parts) Method { return powell.NewBUPNEWUOA(parts) }
