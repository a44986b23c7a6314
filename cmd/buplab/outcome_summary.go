package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/buplab/buplab"
)

// summary is the outcome for a person: a few rows, and then the tables that apply.
func (o outcome) summary() string {
	var text strings.Builder
	row := func(name, value string) { fmt.Fprintf(&text, "%-9s %s\n", name, value) }
	row("status", string(o.Status)+o.advice())
	switch {
	case math.IsNaN(o.F):
	case o.Noise > 0 && (o.F != o.LowestF || !slices.Equal(o.X, o.LowestX)):
		row("f", formatNumber(o.F)+" (estimated)")
		row("x", formatVector(o.X))
		row("lowest f", formatNumber(o.LowestF)+" (the luckiest draw)")
		row("lowest x", formatVector(o.LowestX))
	default:
		row("f", formatNumber(o.F)+o.fitNote())
		row("x", formatVector(o.X))
	}
	if len(o.AtBounds) > 0 {
		row("on bounds", abridgedList(o.labels(o.AtBounds)))
	}
	if o.plan.Constrained() && !math.IsNaN(o.F) {
		row("violation", fmt.Sprintf("%.3g", o.Violation))
	}
	if o.Noise > 0 {
		row("noise", fmt.Sprintf("%.3g", o.Noise))
	}
	row("cost", fmt.Sprintf("%s in %v", countEvaluations(o.Evaluations, o.Failed, o.Replayed), o.elapsed.Round(time.Millisecond)))
	if o.plan.Cheap != nil {
		row("cheap", fmt.Sprintf("%d calls", o.CheapCalls)+o.trustNote(", with a mean weight of %.2f"))
	} else if o.Trust != nil {
		row("prior", "claims to be known"+o.trustNote(", and was believed for %.2f of the run"))
	}
	row("method", fmt.Sprintf("%s, on %s kernels", o.Method, o.Kernels))
	if !math.IsNaN(o.F) {
		o.writeVariables(&text)
		o.writeConstraints(&text)
	}
	return text.String()
}

// advice says how to go on from a run that could get lower.
func (o outcome) advice() string {
	switch resumes := o.plan.Journal != ""; {
	case o.Status == buplab.StatusConverged && o.plan.CouldRestart && len(o.AtBounds) > 0:
		return " (on a bound, where a minimum is often only local; --restarts on looks for a lower one)"
	case o.Status == buplab.StatusConverged && o.plan.CouldRestart:
		return " (perhaps at a local minimum; --restarts on looks for a lower one)"
	case o.Status == buplab.StatusInfeasible:
		return " (x is the point that breaks the constraints least)"
	case o.Status == buplab.StatusBudget && resumes:
		return " (the same command with a larger --budget carries on)"
	case o.Status == buplab.StatusBudget:
		return " (all spent; a larger --budget may get lower)"
	case (o.Status == buplab.StatusTime || o.Status == buplab.StatusStopped) && resumes:
		return " (the same command resumes)"
	}
	return ""
}

func (o outcome) fitNote() string {
	if len(o.Residuals) < 2 {
		return ""
	}
	return fmt.Sprintf(" (%d residuals, root mean square %.3g)", len(o.Residuals), math.Sqrt(o.F/float64(len(o.Residuals))))
}

// trustNote says how far a prior or a cheap model was trusted, by the given format,
// and how well it predicted.
func (o outcome) trustNote(weight string) string {
	if o.Trust == nil {
		return ""
	}
	return fmt.Sprintf(weight+"; it changed the errors of prediction by a factor of %.2g", o.Trust.Weight, o.Trust.ErrorRatio)
}

// mostListed is how many items of a kind a summary shows. JSON has them all.
const mostListed = 20

func abridgedList(items []string) string {
	if len(items) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:mostListed], ", "), len(items)-mostListed)
	}
	return strings.Join(items, ", ")
}

func countEvaluations(evaluations, failed, replayed int) string {
	text := fmt.Sprintf("%d evaluations", evaluations)
	if evaluations == 1 {
		text = "1 evaluation"
	}
	var notes []string
	if failed > 0 {
		notes = append(notes, fmt.Sprintf("%d failed", failed))
	}
	if replayed > 0 {
		notes = append(notes, fmt.Sprintf("%d from the journal", replayed))
	}
	if len(notes) > 0 {
		text += " (" + strings.Join(notes, ", ") + ")"
	}
	return text
}
