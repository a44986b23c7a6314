package framework

import (
	"github.com/buplab/buplab/framework/internal/completion"
	"github.com/buplab/buplab/kernels"
)

// Completion chooses the quadratic that fits a working set and lies nearest to
// a prior mean, in the norm of the prior's precision (§3.1). Call, in order:
//
//	SetPrecision(w Precision, center []float64, radius float64)
//	Factor(history *History, set []int, noise []float64) (ok bool)
//	Complete(coefficients []float64)
//
// After Factor it is the [Geometry] of the set, and also gives its Lagrange
// functions. [completion.Completion] documents each method.
type Completion = completion.Completion

// NewCompletion returns a completion that computes with the given kernels.
func NewCompletion(set *kernels.Set) *Completion { return completion.New(set) }

// Certificate is the test of MAP-poisedness (Definition 3.3). The paper's methods
// pass one to their repair strategy as the request's Geometry. It is a
// [Completion] with a Threshold, a Reach and a Size, and with
//
//	Holds(history *History, set []int) bool
//	Reaches(x []float64) bool
//	Spectrum(history *History, set []int) (lambdaMin, condition float64)
//	Fallback(request *RepairRequest) ([]int, error)
//
// [completion.Certificate] documents each.
type Certificate = completion.Certificate
