package buplab

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/driver"
)

// Result is the outcome of a run.
type Result struct {
	// X is the best point and F its value: the lowest that meets the constraints,
	// or if none does, the one that comes nearest. Under noise they are the estimated
	// minimiser and the estimate of the objective there. If no point gave a
	// value, X is the start and F is NaN.
	X []float64
	F float64
	// LowestF is the lowest value seen, and LowestX its point. They differ from
	// F and X only under noise, where they are the luckiest draw.
	LowestX []float64
	LowestF float64
	// Status is empty if the run was refused before it began.
	Status Status
	// Evaluations counts what was paid for, and ByKind splits it by purpose. Of
	// these, Failed gave no usable value and Replayed came from the journal.
	Evaluations, Failed, Replayed int
	ByKind                        map[framework.Kind]int
	// Noise is the standard deviation that was given or estimated, or zero.
	Noise float64
	// Method and Kernels name what did the work.
	Method, Kernels string
	// Warnings are sentences for the user to read.
	Warnings []string

	// CheapCalls counts the calls of [WithCheapModel]'s function.
	CheapCalls int
	// Trust is nil unless there was a trusted prior or a cheap model.
	Trust *Trust

	// AtBounds lists the variables that end on a bound, counted from zero.
	AtBounds []int
	// Residuals and Constraints are those at X, as the objective gave them.
	// Violation is the most by which one of the constraints is broken.
	Residuals, Constraints []float64
	Violation              float64
	// Multipliers has a λ for each of Constraints, and LinearMultipliers for each
	// of [WithLinear], such that f + Σ λ·constraint is stationary. Raising a
	// constraint's limit by d changes the minimum by about −λ·d, so λ is zero for
	// one that is not active. That of a linear equality is NaN: no point off it was
	// evaluated. Both are nil unless the method converged at X.
	Multipliers, LinearMultipliers []float64
	// StandardErrors and Correlations describe the parameters of a fit that has
	// converged. They assume that the model is right, that the residuals are
	// independent with one variance, and that the model is about linear over the
	// errors. An entry is NaN for a variable that is fixed, on a bound or
	// Undetermined, which lists those that the data leave free. Both are nil without
	// more residuals than parameters, and where a constraint is active.
	StandardErrors []float64
	Correlations   [][]float64
	Undetermined   []int
}

// Trust says how a trusted prior or a cheap model has served a run.
type Trust struct {
	// Weight is the mean of [Event]'s Trust over the evaluations.
	Weight float64
	// ErrorRatio is the geometric mean of the model's error with it over the error
	// without it, each kept within 0.01 and 100. Below 1 it has helped.
	ErrorRatio float64
}

func newResult(r driver.Result, method string) Result {
	if r.Status == "" {
		return Result{}
	}
	return Result{
		X: r.X, F: r.F, LowestX: r.LowestX, LowestF: r.LowestF, Status: Status(r.Status),
		Evaluations: r.Evaluations, Failed: r.Failed, Replayed: r.Replayed, ByKind: r.ByKind,
		Noise: r.Noise, Method: method, Kernels: r.Kernels, Warnings: r.Warnings,
		CheapCalls: r.CheapCalls, Trust: (*Trust)(r.Trust),
		AtBounds: r.AtBounds, Residuals: r.Residuals, Constraints: r.Constraints, Violation: r.Violation,
		Multipliers: r.Multipliers, LinearMultipliers: r.LinearMultipliers,
		StandardErrors: r.StandardErrors, Correlations: r.Correlations, Undetermined: r.Undetermined,
	}
}

// Status says why a run ended. It prints as "converged", "target" and so on.
type Status string

// The reasons for which a run ends.
const (
	StatusConverged = Status(driver.StatusConverged) // the method can make no more progress
	StatusTarget    = Status(driver.StatusTarget)    // the target was reached
	StatusBudget    = Status(driver.StatusBudget)    // the budget is spent
	StatusTime      = Status(driver.StatusTime)      // the time limit, or the context's deadline, has passed
	StatusStopped   = Status(driver.StatusStopped)   // the observer asked, or the context was cancelled
	StatusFailed    = Status(driver.StatusFailed)    // an error ended the run, or no point gave a value

	StatusInfeasible = Status(driver.StatusInfeasible) // the method can get no nearer to meeting the constraints
	StatusUnbounded  = Status(driver.StatusUnbounded)  // the value falls without limit
)

// Event describes one evaluation to an observer, which must copy a slice that
// it wants to keep.
type Event struct {
	// Evaluation counts from 1. Failed counts the failures so far.
	Evaluation, Failed int
	Kind               framework.Kind
	// X is the point and F its value. If it failed, F is NaN and Err says why.
	X   []float64
	F   float64
	Err error
	// Replayed is true if the value came from the journal.
	Replayed bool
	// BestX and BestF are the X and F of the [Result] if the run ended now.
	BestX []float64
	BestF float64
	// Violation and BestViolation are the most by which X and BestX break a constraint.
	Violation, BestViolation float64

	// Iteration and Radius are the method's when it asked for the point.
	Iteration int
	Radius    float64
	// Ratio is actual over predicted decrease (24), LambdaMin the certificate
	// (50), KappaGeo the condition number (51), and PriorError the prior's
	// prediction minus F. Each is NaN where the method has none. The numbers are
	// those of the paper that package framework cites.
	Ratio, LambdaMin, KappaGeo, PriorError float64
	// Trust is 1 while a trusted prior is believed and 0 while it is in doubt; for a
	// cheap model it is the factor that the model is taken with. ErrorRatio is the
	// latest error of the method's model with it over the error without it. Both are
	// NaN where there is neither.
	Trust, ErrorRatio float64
}
