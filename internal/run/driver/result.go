package driver

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/qp"
)

// Status says why a run ended.
type Status string

// The reasons for which a run ends.
const (
	StatusConverged  Status = "converged"
	StatusTarget     Status = "target"
	StatusBudget     Status = "budget"
	StatusTime       Status = "time"
	StatusStopped    Status = "stopped"
	StatusFailed     Status = "failed"
	StatusInfeasible Status = "infeasible"
	StatusUnbounded  Status = "unbounded"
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

	Violation                                                              float64
	Residuals, Constraints, Multipliers, LinearMultipliers, StandardErrors []float64
	Correlations                                                           [][]float64
	CheapCalls                                                             int
	Trust                                                                  *Trust
	Undetermined, AtBounds                                                 []int
}

// answer writes the current best point to user, and returns its outcome. Under
// noise that is the method's estimate, unless it is the less feasible.
func (d *driver) answer(user []float64) framework.Outcome {
	if estimate := d.run.Estimate; d.noisy() && estimate != nil && d.admissible(estimate.Center) && math.Abs(estimate.Value) < absurd {
		var outcome framework.Outcome
		if index, found := d.known.find(estimate.Center); found && index != framework.Unusable {
			outcome = d.run.History.Outcome(index)
		}
		if outcome.Value = estimate.Value; outcome.Violation <= d.best.Violation {
			d.domain.toUser(user, d.run.Space, estimate.Center)
			return outcome
		}
	}
	copy(user, d.bestUser)
	return d.best
}

func (d *driver) result() Result {
	r := Result{
		X: make([]float64, len(d.bestUser)), LowestX: d.bestUser, LowestF: d.best.Value, Status: d.status,
		Evaluations: d.evaluations, Failed: d.failed, Replayed: d.replayed, ByKind: maps.Clone(d.byKind),
		Noise: d.run.Noise, Kernels: d.run.Kernels.Name(), Warnings: slices.Concat(d.warnings, d.cheap.warnings()),
		CheapCalls: d.cheap.calls, Trust: d.trust.summary(),
	}
	answer := d.answer(r.X)
	r.F, r.Violation, r.Residuals = answer.Value, d.outputs.violation(answer), answer.Residuals
	r.Constraints = d.outputs.asGiven(answer.Constraints)
	if d.lowest != framework.Unusable {
		r.AtBounds = d.domain.atBounds(r.X)
	}
	conclusion := d.conclusion(answer)
	if conclusion != nil {
		r.Multipliers = d.outputs.asGiven(conclusion.Multipliers)
		r.LinearMultipliers = d.linearMultipliers(conclusion, r.X)
	}
	r.Warnings = slices.Concat(r.Warnings, d.verdict(answer, conclusion), d.estimateErrors(&r, conclusion), d.misuses())
	return r
}

// conclusion returns the method's, if that is about the answer. A restart that
// was cut short may have found a better point.
func (d *driver) conclusion(answer framework.Outcome) *core.Conclusion {
	c := d.run.Conclusion
	if c == nil || answer.Violation > 0 || d.status == StatusUnbounded {
		return nil
	}
	concluded := d.run.History.Value(c.Point)
	margin := 1e-8*math.Abs(d.startValue-concluded) + 6*d.run.Noise + d.run.FTolerance
	if d.status != StatusConverged && answer.Value < concluded-margin {
		return nil
	}
	return c
}

// linearMultipliers returns one for each of the user's linear constraints. That of
// an equality is NaN, because no point was evaluated off it.
func (d *driver) linearMultipliers(c *core.Conclusion, user []float64) []float64 {
	constraints := slices.Clone(d.settings.Linear)
	if constraints == nil || c.Slope == nil {
		return nil
	}
	for i := range user {
		bounds := LinearConstraint{axis(i, len(user)), math.Inf(-1), math.Inf(1)}
		if d.settings.Lower != nil {
			bounds.Lower = d.settings.Lower[i]
		}
		if d.settings.Upper != nil {
			bounds.Upper = d.settings.Upper[i]
		}
		constraints = append(constraints, bounds)
	}
	// The multipliers are those of projecting the way downhill onto the allowed directions.
	cone := tangentCone(constraints, user, 1e8, func(row []float64) []float64 { return solverSlope(c.Space, user, row) })
	cone.Shift, cone.Gradient = 1, c.Slope
	var solver qp.Solver
	if solver.Solve(make([]float64, len(c.Slope)), cone, d.run.Kernels) != nil {
		return nil
	}
	multipliers := make([]float64, len(d.settings.Linear))
	solver.Multipliers(multipliers)
	for k := range multipliers {
		if constraints[k].Lower == constraints[k].Upper {
			multipliers[k] = math.NaN()
		}
	}
	return multipliers
}

// misuses returns the warnings about how the method used the run.
func (d *driver) misuses() (warnings []string) {
	if d.strays > 0 {
		warnings = append(warnings, fmt.Sprintf("the method asked for %d points that were outside the bounds "+
			"or not finite; they were not evaluated", d.strays))
	}
	if d.run.Workers > 1 && !d.batched && d.iterated {
		warnings = append(warnings, "this method asked for one point at a time, so the other workers were idle")
	}
	return warnings
}
