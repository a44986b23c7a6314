package driver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
)

const (
	// A warm start's value is wrong if it is off by this share, which leaves room
	// for a spreadsheet's rounding.
	wrongBy = 1e-3
	// After this many wrong values, none of the others is believed.
	mostWrong = 3
)

// warmPoint is one evaluation of a warm start.
type warmPoint struct {
	user    []float64
	outcome framework.Outcome
}

// checkWarmOutputs refuses a warm start whose numbers are not the run's.
func (p *plan) checkWarmOutputs() error {
	if len(p.settings.WarmValues) > 0 && !p.outputs.scalar() {
		return errors.New("the warm start has one value for each point, but this run needs all the outputs of each")
	}
	outputs := p.outputs
	for i, numbers := range p.settings.WarmOutputs {
		if _, fatal := errors.AsType[fatalError](outputs.checkCount(numbers)); fatal {
			return fmt.Errorf("warm start point %d has %d outputs, but the run has %d", i+1, len(numbers), max(len(outputs.roles), 1))
		}
	}
	return nil
}

// warmStart puts the user's earlier evaluations in the history, or returns them
// if they are to be checked first.
func (d *driver) warmStart() (unchecked []warmPoint) {
	s := d.settings
	var points []warmPoint
	var values []float64
	for i, user := range s.WarmPoints {
		var outcome framework.Outcome
		if len(s.WarmOutputs) > 0 {
			outcome, _ = d.outputs.read(s.WarmOutputs[i], absurd) // an error leaves NaN
		} else {
			outcome.Value = s.WarmValues[i]
		}
		if d.domain.allows(user) && d.admissible(fromUser(d.run.Space, user)) {
			points = append(points, warmPoint{user, outcome})
		}
		values = append(values, outcome.Value)
	}
	if outside := len(values) - len(points); outside > 0 {
		limits := "bounds"
		if s.Linear != nil {
			limits = "bounds or the linear constraints"
		}
		d.warnings = append(d.warnings, fmt.Sprintf("%d of the %d points of the warm start lie outside the %s, "+
			"and were left out", outside, len(values), limits))
	}
	penalty := typicalPenalty(values)
	for _, p := range points {
		switch {
		case checkValue(p.outcome.Value, penalty) != nil:
			d.adopt(p.user, failed())
		case s.WarmStartChecked:
			unchecked = append(unchecked, p)
		default:
			d.adopt(p.user, p.outcome)
		}
	}
	return unchecked
}

// checkWarmStart evaluates the points that claim to be the best, until one is.
// The rest can then never be the answer, and are taken on trust.
func (d *driver) checkWarmStart(points []warmPoint) {
	slices.SortStableFunc(points, func(a, b warmPoint) int { return a.outcome.Compare(b.outcome) })
	for wrong := 0; len(points) > 0 && (d.lowest == framework.Unusable || points[0].outcome.Better(d.best)); points = points[1:] {
		if wrong == mostWrong {
			d.warnings = append(d.warnings, "the rest of the warm start was left out; check that its columns are in the order of x0")
			return
		}
		claim := points[0]
		index, err := d.run.Evaluate(framework.KindDesign, fromUser(d.run.Space, claim.user))
		if err != nil {
			return
		}
		found := failed()
		if index != framework.Unusable {
			found = d.run.History.Outcome(index)
		}
		if d.settings.AutoNoise || d.agree(claim.outcome.Value, found.Value) && d.agree(claim.outcome.Violation, found.Violation) {
			// A claim that rounding or noise puts below this one is no better.
			points = slices.DeleteFunc(points[1:], func(p warmPoint) bool { return !d.noisy() && p.outcome.Better(d.best) })
			break
		}
		wrong++
		d.warnings = append(d.warnings, fmt.Sprintf("the warm start gives %s at %.6g, but the objective gave %s there",
			describe(claim.outcome), claim.user, describe(found)))
	}
	for _, p := range points {
		d.adopt(p.user, p.outcome)
	}
}

func (d *driver) agree(claimed, found float64) bool {
	return math.Abs(claimed-found) <= wrongBy*math.Abs(found)+6*d.settings.Noise
}

func describe(outcome framework.Outcome) string {
	if outcome.Violation > 0 {
		return fmt.Sprintf("%.6g with violation %.3g", outcome.Value, outcome.Violation)
	}
	return fmt.Sprintf("%.6g", outcome.Value)
}

// adopt remembers an evaluation that the method did not ask for, if it lies in
// the domain.
func (d *driver) adopt(user []float64, outcome framework.Outcome) {
	x := fromUser(d.run.Space, user)
	if !d.domain.allows(user) || !d.admissible(x) {
		return
	}
	if index, found := d.known.find(x); !found || !math.IsNaN(outcome.Value) && (index == framework.Unusable || d.noisy()) {
		d.remember(x, user, outcome)
	}
}
