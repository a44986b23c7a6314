// Package bup is the default method: a posterior over a wide window of old
// points, inside Powell's two-radius trust-region loop. docs/method.md explains
// it, and defines the words used here.
package bup

import (
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/guard"
)

// Method holds the options and parts of bup and bup-fast.
type Method struct {
	core.Parts

	Window      int     `option:"window" range:"[2,100]" help:"points in the model for each variable, at least"`
	SmallWindow int     `option:"small_window" range:"[0,5000]" help:"points in the model when variables are few: this many, or 1.5 times the number of coefficients"`
	Epoch       float64 `option:"epoch" range:"[0.1,10]" help:"how long a prior lasts: the points appended, for as many in the model as window gives each variable"`
	Evidence    bool    `option:"evidence" help:"let the data weigh the parts of the covariance"`
	Trend       bool    `option:"trend" help:"let the data rescale the prior's Hessian, and add a multiple of the identity"`
	// SparseRemainder has an effect only with a prior that has a diagonal.
	SparseRemainder bool `option:"sparse_remainder" help:"expect cubic and quartic terms where the prior's diagonal expects curvature"`
	Rescale         bool `option:"rescale" help:"change the units of variables whose curvature is far from typical"`
	RestartPatience int  `option:"restart_patience" range:"[1,1e6]" help:"restarts in a row that may find nothing lower"`
}

// New returns the method named bup.
func New(parts core.Parts) *Method {
	return &Method{
		Parts: parts, Window: 4, SmallWindow: 200, Epoch: 0.5,
		Evidence: true, Trend: true, SparseRemainder: true, Rescale: true, RestartPatience: 8,
	}
}

// NewFast returns the method named bup-fast.
func NewFast(parts core.Parts) *Method {
	m := New(parts)
	m.Window, m.SmallWindow, m.Epoch, m.Evidence = 2, 30, 1.5, false
	return m
}

// Abilities implements [core.Method].
func (*Method) Abilities() core.Abilities {
	return core.Abilities{
		Bounds: true, Noise: true, AutoNoise: true, Restarts: true, FirstModel: true,
		Residuals: true, Constraints: true, Linear: true, FTolerance: true, Cheap: true,
	}
}

// Validate returns an error if a part is missing.
func (m *Method) Validate() error { return guard.CheckParts(m.Parts, true) }

// Minimize implements [core.Method].
func (m *Method) Minimize(run *core.Run) error {
	d := newDescent(m, run)
	if err := d.fromStart(); err != nil {
		return err
	}
	if err := d.conclude(); err != nil || !run.Restarts {
		return err
	}
	return restartWhileFruitful(d, m.RestartPatience)
}
