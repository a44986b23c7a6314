package report

import (
	"fmt"
	"math"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/internal/journal"
)

// constraintTable describes the run's answer, or the best point so far if there is none yet.
func (h history) constraintTable() []document.Item {
	best, ok := h.best()
	if !ok {
		return nil
	}
	places := h.constraints()
	values := []float64(h.result.Constraints)
	if len(values) != len(places) {
		values = entries(best.Outputs, places)
	}
	var rows [][]document.Cell
	for k, place := range places {
		rule, excess := "≤ 0", values[k]
		switch buplab.Role(h.Header.Outputs[place]) {
		case buplab.RoleAtLeastZero:
			rule, excess = "≥ 0", -excess
		case buplab.RoleZero:
			rule, excess = "= 0", math.Abs(excess)
		default:
		}
		multiplier, state := entry(h.result.Multipliers, k), "met"
		if excess > h.Header.Feasibility {
			state = "broken"
		} else if excess >= -h.Header.Feasibility || math.Abs(multiplier) > 0 {
			state = "active"
		}
		rows = append(rows, []document.Cell{
			count(k + 1), document.Label(fmt.Sprintf("output %d %s", place+1, rule)),
			number("%.6g", values[k]), number("%.6g", multiplier), document.Label(state),
		})
	}
	// The journal has only the multipliers of these.
	for k, multiplier := range h.result.LinearMultipliers {
		state := "active"
		if multiplier == 0 {
			state = "met"
		}
		rows = append(rows, []document.Cell{
			count(len(rows) + 1), document.Label(fmt.Sprint("linear constraint ", k+1)),
			number("%.6g", math.NaN()), number("%.6g", multiplier), document.Label(state),
		})
	}
	short := len(rows) <= panelsPerFigure
	return tableItem(document.Item{
		Name: "constraints", Title: "Constraints", Headline: short, Folded: !short,
		Caption: "At the best point. An active constraint is at its limit: raising that by d changes the minimum by about " +
			"−d times the multiplier, which is known once the run has converged.",
	}, []document.Column{
		numbers("No.", "number"), {Title: "Constraint"}, numbers("Value", "value"), numbers("Multiplier", "multiplier"), {Title: "State"},
	}, rows)
}

func (h history) violations() []document.Item {
	if _, ok := h.best(); !ok || !h.constrained() {
		return nil
	}
	floor := max(h.Header.Feasibility, 1e-16)
	violation := func(r journal.Record) float64 {
		if r.F == nil {
			return math.NaN()
		}
		return max(floor, r.Violation)
	}
	return chartItem(document.Item{
		Name: "violation", Title: "Violation",
		Caption: "The most by which a point breaks a constraint. Feasible points are drawn at " + scientific(floor, -1) + ".",
	}, figure.Chart{
		X: evaluationsAxis(), Y: figure.Axis{Label: "Violation", Scale: figure.Log, Include: []float64{floor, 100 * floor}},
		Panels: []figure.Panel{{Series: []figure.Series{h.ofEach(violation), h.ofBest("best so far", 0, violation)}}},
	})
}
