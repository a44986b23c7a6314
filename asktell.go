package buplab

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/driver"
)

// AskTell is [Minimize] for a caller who owns the loop: it hands out points and
// takes back their values. The same options give the same run. It is not safe
// for concurrent use, and must be ended with [AskTell.Finish].
type AskTell struct {
	desk   desk
	resume func() (struct{}, bool)
	stop   func()
	done   bool
	result Result
	err    error
}

// NewAskTell begins a run from x0. Its errors are those that [Minimize] gives
// before any evaluation.
func NewAskTell(x0 []float64, options ...Option) (*AskTell, error) {
	a := &AskTell{}
	c := newConfig(options)
	a.resume, a.stop = iter.Pull(func(yield func(struct{}) bool) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		a.desk.yield, a.desk.cancel = yield, cancel
		a.result, a.err = c.run(func(method framework.Method) (driver.Result, error) {
			return driver.DriveEvaluator(ctx, method, &a.desk, x0, c.settings)
		})
		if a.result.Status == StatusStopped {
			a.err = nil // only Finish cancels the context
		}
		a.done = true
	})
	a.resume()
	if a.done && a.result.Status == "" {
		return nil, a.err
	}
	return a, nil
}

// Ask returns a point to evaluate. It reports false once the run is over, and
// while the method needs the value of a point that is still out. With
// [WithWorkers], up to that many points can be out at once.
func (a *AskTell) Ask() (x []float64, ok bool) {
	i := slices.IndexFunc(a.desk.open, func(r request) bool { return !r.asked })
	if i < 0 {
		return nil, false
	}
	a.desk.open[i].asked = true
	return slices.Clone(a.desk.open[i].x), true
}

// Tell gives what an [Objective] would return for a point from Ask. Points may
// be told in any order. It refuses a point that is not out.
func (a *AskTell) Tell(x []float64, value float64, evaluationErr error) error {
	return a.TellOutputs(x, []float64{value}, evaluationErr)
}

// TellOutputs is [AskTell.Tell] for what a [VectorObjective] would return, in a
// run with [WithResiduals] or [WithOutputs].
func (a *AskTell) TellOutputs(x, outputs []float64, evaluationErr error) error {
	i := slices.IndexFunc(a.desk.open, func(r request) bool { return r.asked && slices.Equal(r.x, x) })
	switch {
	case a.done:
		return errors.New("the run is over, and takes no more values")
	case i < 0:
		return errors.New("this point is not out: tell each point once, exactly as Ask gave it; " +
			"other evaluations go in WithWarmStart")
	}
	a.desk.told, a.desk.outputs, a.desk.err = i, outputs, evaluationErr
	a.resume()
	return nil
}

// Done reports whether the run is over.
func (a *AskTell) Done() bool { return a.done }

// Finish returns what [Minimize] would. A run that is not yet over ends as
// [StatusStopped], without the points that are still out.
func (a *AskTell) Finish() (Result, error) {
	a.stop()
	return a.result, a.err
}

// desk is the evaluator at which the driver waits for the caller.
type desk struct {
	yield  func(struct{}) bool
	cancel func()
	open   []request

	told    int // index in open
	outputs []float64
	err     error
}

type request struct {
	id    int
	x     []float64
	asked bool
}

func (d *desk) Start(id int, x []float64) { d.open = append(d.open, request{id: id, x: x}) }

func (d *desk) Wait() (id int, outputs []float64, err error) {
	if !d.yield(struct{}{}) {
		d.cancel()
		d.told, d.err = 0, context.Canceled
	}
	id = d.open[d.told].id
	d.open = slices.Delete(d.open, d.told, d.told+1)
	return id, d.outputs, d.err
}
