package buplab

import (
	"context"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
)

// Objective is a function to minimise: func(x []float64) (float64, error). It
// may overwrite x, but must not keep it.
//
// An error, NaN, an infinity or an absurdly large value marks a failed point,
// which the method steps back from. An error from [Fatal], or a panic, ends the run.
type Objective = framework.Objective

// Result is the outcome of a run: the best point X, its value F, the Status,
// and the count of Evaluations. See [framework.Result] for every field.
type Result = framework.Result

// Event describes one evaluation to an observer. See [framework.Event].
type Event = framework.Event

// Status says why a run ended.
type Status = framework.Status

// The reasons for which a run ends.
const (
	StatusConverged = framework.StatusConverged // the method can make no more progress
	StatusTarget    = framework.StatusTarget    // the target was reached
	StatusBudget    = framework.StatusBudget    // the budget is spent
	StatusTime      = framework.StatusTime      // the time limit, or the context's deadline, has passed
	StatusStopped   = framework.StatusStopped   // the observer asked, or the context was cancelled
	StatusFailed    = framework.StatusFailed    // an error ended the run, or no point gave a value
)

// Minimize looks for a local minimum of f, starting from x0.
//
// A bad setting gives an error before any evaluation, and a Result with no
// Status. After that the Result always holds the best point so far. The error
// is then nil unless the status is [StatusFailed] or ctx has ended.
func Minimize(ctx context.Context, f Objective, x0 []float64, options ...Option) (Result, error) {
	c := newConfig(options)
	return c.run(func(method framework.Method) (Result, error) {
		return framework.Drive(ctx, method, f, x0, c.settings)
	})
}

// Check returns the error with which [Minimize] would refuse x0 and the
// options. It evaluates nothing and opens no journal.
func Check(x0 []float64, options ...Option) error {
	c := newConfig(options)
	method, err := c.assemble()
	if err != nil {
		return err
	}
	return c.settings.Check(method, x0)
}

// Fatal marks an objective's error as one that ends the run, such as a lost
// licence or a full disk. Any other error only marks its point as failed.
// Fatal(nil) is nil.
func Fatal(err error) error { return framework.Fatal(err) }

// ReadEvaluations reads what [WithWarmStart] takes from a journal, or from a CSV
// file in which each row holds the variables and then the value.
func ReadEvaluations(path string) (points [][]float64, values []float64, err error) {
	return journal.ReadEvaluations(path)
}

// renewed is a method that begins each run with fresh parts, so that its second
// run on a journal takes the path that a resumed one will.
type renewed struct {
	framework.Method
	config *config
}

func (r renewed) Minimize(run *framework.Run) error {
	method, err := r.config.assemble()
	if err != nil {
		return err
	}
	return method.Minimize(run)
}

// run assembles the method and hands it to drive.
func (c *config) run(drive func(framework.Method) (Result, error)) (Result, error) {
	method, err := c.assemble()
	if err != nil {
		return Result{}, err
	}
	result, err := drive(renewed{method, c})
	if result.Status != "" {
		result.Method = c.method
	}
	return result, err
}
