package buplab

import (
	"context"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
	"github.com/buplab/buplab/internal/run/driver"
)

// Objective is a function to minimise. It may overwrite x, but must not keep it.
//
// An error, NaN, an infinity or an absurdly large value marks a failed point,
// which the method steps back from. An error from [Fatal], or a panic, ends the run.
type Objective func(x []float64) (float64, error)

// Minimize looks for a local minimum of f, starting from x0.
//
// A bad setting gives an error before any evaluation, and a Result with no
// Status. After that the Result always holds the best point so far. The error
// is then nil unless the status is [StatusFailed] or ctx has ended.
func Minimize(ctx context.Context, f Objective, x0 []float64, options ...Option) (Result, error) {
	c := newConfig(options)
	return c.run(func(method framework.Method) (driver.Result, error) {
		return driver.Drive(ctx, method, driver.Objective(f), x0, c.settings)
	})
}

// VectorObjective is an [Objective] that gives several numbers: residuals, or a
// value or residuals beside constraints. One NaN among them fails the point.
type VectorObjective func(x []float64) ([]float64, error)

// LeastSquares is [Minimize] for the sum of the squares of what residuals returns.
// It needs far fewer evaluations than minimising that sum, and estimates the
// parameters' standard errors. The number of residuals must not change.
func LeastSquares(ctx context.Context, residuals VectorObjective, x0 []float64, options ...Option) (Result, error) {
	return MinimizeOutputs(ctx, residuals, x0, append([]Option{WithResiduals()}, options...)...)
}

// MinimizeOutputs is [Minimize] for a function whose numbers mean what
// [WithOutputs] or [WithResiduals] says. With neither, it gives the value alone.
func MinimizeOutputs(ctx context.Context, f VectorObjective, x0 []float64, options ...Option) (Result, error) {
	c := newConfig(options)
	return c.run(func(method framework.Method) (driver.Result, error) {
		return driver.DriveOutputs(ctx, method, driver.VectorObjective(f), x0, c.settings)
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
func Fatal(err error) error { return driver.Fatal(err) }

// ReadEvaluations reads what [WithWarmStart] takes from a journal, or from a CSV
// file in which each row holds the variables and then the value.
func ReadEvaluations(path string) (points [][]float64, values []float64, err error) {
	return journal.ReadEvaluations(path)
}

// run assembles the method and hands it to drive.
func (c *config) run(drive func(framework.Method) (driver.Result, error)) (Result, error) {
	method, err := c.assemble()
	if err != nil {
		return Result{}, err
	}
	result, err := drive(method)
	return newResult(result, c.method), err
}
