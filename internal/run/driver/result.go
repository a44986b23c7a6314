package driver

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
)

// Status says why a run ended.
type Status string

// The reasons for which a run ends.
const (
	StatusConverged Status = "converged"
	StatusTarget    Status = "target"
	StatusBudget    Status = "budget"
	StatusTime      Status = "time"
	StatusStopped   Status = "stopped"
	StatusFailed    Status = "failed"
)

// Result is package buplab's Result, which documents the fields.
type Result struct {
	X, LowestX                    []float64
	F, LowestF                    float64
	Status                        Status
	Evaluations, Failed, Replayed int
	ByKind                        map[framework.Kind]int
	Noise                         float64
	Kernels                       string
	Warnings                      []string
}

// answer writes the current best point to user, and returns its value.
func (d *driver) answer(user []float64) float64 {
	estimate := d.run.Estimate
	if d.noisy() && estimate != nil && d.admissible(estimate.Center) && math.Abs(estimate.Value) < absurd {
		d.settings.toUser(user, d.run.Space, estimate.Center)
		return estimate.Value
	}
	return d.lowestSeen(user)
}

func (d *driver) lowestSeen(user []float64) float64 {
	if d.lowest == framework.Unusable {
		copy(user, d.run.Space.Start)
		return math.NaN()
	}
	d.settings.toUser(user, d.run.Space, d.run.History.Point(d.lowest))
	return d.run.History.Value(d.lowest)
}

func (d *driver) result() Result {
	n := len(d.run.Space.Start)
	result := Result{
		X: make([]float64, n), LowestX: make([]float64, n), Status: d.status,
		Evaluations: d.evaluations, Failed: d.failed, Replayed: d.replayed, ByKind: maps.Clone(d.byKind),
		Noise: d.run.Noise, Kernels: d.run.Kernels.Name(), Warnings: slices.Concat(d.warnings, d.diagnose()),
	}
	result.F, result.LowestF = d.answer(result.X), d.lowestSeen(result.LowestX)
	return result
}

// diagnose returns the warnings that only the whole run can give.
func (d *driver) diagnose() []string {
	var warnings []string
	if sigma := d.run.SuspectedNoise; sigma > 0 && !d.noisy() {
		warnings = append(warnings, fmt.Sprintf("the run stalled on what looks like noise of standard deviation %.2g; "+
			"try --noise auto (WithAutoNoise in Go)", sigma))
	}
	if d.strays > 0 {
		warnings = append(warnings, fmt.Sprintf("the method asked for %d points that were outside the bounds "+
			"or not finite; they were not evaluated", d.strays))
	}
	if d.run.Workers > 1 && !d.batched && d.iterated {
		warnings = append(warnings, "this method asked for one point at a time, so the other workers were idle")
	}
	if d.lowest != framework.Unusable && d.run.History.Value(d.lowest) < -1e-10*absurd {
		warnings = append(warnings, "the objective seems to fall without limit; check its sign, or set bounds")
	}
	return warnings
}
