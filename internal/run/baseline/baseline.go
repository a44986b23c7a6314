// Package baseline runs gonum's Nelder–Mead and CMA-ES as buplab methods, so that
// they meet the same driver as the methods that they are compared with.
package baseline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab/framework"
)

// baseline lets one of gonum's methods ask the driver for its evaluations. The
// method works in radii from the start, as its constants assume a scale of 1.
type baseline struct {
	run *framework.Run
	// The method's point u stands for origin + scale·u.
	origin []float64
	scale  float64
	// ranked, if not nil, sees each batch with its values, and may move the
	// origin and the scale.
	ranked func(points [][]float64, values []float64)

	// near counts the latest points within the final radius of anchor, and level
	// the latest values that are all but equal to value.
	anchor      []float64
	value       float64
	near, level int

	points  [][]float64
	kinds   []framework.Kind
	indices []int
	values  []float64
}

func newBaseline(run *framework.Run) *baseline {
	start := run.History.Point(run.Start)
	return &baseline{run: run, origin: slices.Clone(start), scale: run.Radius, anchor: slices.Clone(start)}
}

// evaluate returns the values at the method's points, with +Inf for a failure.
// They are valid until the next call.
func (b *baseline) evaluate(kind framework.Kind, scaled [][]float64) ([]float64, error) {
	if count := len(scaled); count != len(b.points) {
		b.points, b.kinds = make([][]float64, count), make([]framework.Kind, count)
		b.indices, b.values = make([]int, count), make([]float64, count)
	}
	for i, u := range scaled {
		b.points[i], b.kinds[i] = append(b.points[i][:0], b.origin...), kind
		floats.AddScaled(b.points[i], b.scale, u)
	}
	if err := b.run.EvaluateAll(b.kinds, b.points, b.indices); err != nil {
		return nil, err
	}
	for i, index := range b.indices {
		if b.values[i] = math.Inf(1); index != framework.Unusable {
			b.values[i] = b.run.History.Value(index)
		}
		b.watch(b.points[i], b.values[i])
	}
	return b.values, nil
}

func (b *baseline) watch(x []float64, value float64) {
	if b.near++; !(floats.Distance(x, b.anchor, 2) <= b.run.FinalRadius) {
		b.near = 0
		copy(b.anchor, x)
	}
	// A variable that does not matter never settles, so level values end a run
	// too: level to what the final radius would resolve on a quadratic.
	resolution := b.run.FinalRadius / b.run.Radius
	gain := min(math.Abs(b.run.History.Value(b.run.Start)-value), 1)
	if b.level++; !(math.Abs(value-b.value) <= resolution*resolution*gain) {
		b.level, b.value = 0, value
	}
}

// converged stands in for gonum's own tests, which stop a run that still gains.
func (b *baseline) converged() bool {
	return max(b.near, b.level) >= 10*(b.run.Dim+1)
}

// drive plays the part of optimize.Minimize, which evaluates on goroutines of
// its own and could not hand the driver a generation in a fixed order.
func (b *baseline) drive(method optimize.Method, batch int) (err error) {
	tasks := make([]optimize.Task, method.Init(b.run.Dim, batch))
	for i := range tasks {
		tasks[i].Location = &optimize.Location{X: make([]float64, b.run.Dim)}
	}
	operations, results := make(chan optimize.Task, len(tasks)), make(chan optimize.Task, len(tasks)+1)
	var crash any
	go func() {
		defer func() {
			if crash = recover(); crash != nil {
				close(operations)
			}
		}()
		method.Run(operations, results, tasks)
	}()
	defer func() {
		results <- optimize.Task{Op: optimize.PostIteration}
		close(results)
		for range operations { //nolint:revive // the method closes it as it ends
		}
	}()
	if err = b.serve(operations, results, len(tasks)); errors.Is(err, errClosed) {
		return fmt.Errorf("gonum's method broke down: %v", crash)
	}
	return err
}

var errClosed = errors.New("the method has ended unasked")

// serve answers the method's operations, batch evaluations at a time.
func (b *baseline) serve(operations <-chan optimize.Task, results chan<- optimize.Task, batch int) error {
	var waiting []optimize.Task
	var points [][]float64
	for task := range operations {
		switch task.Op {
		case optimize.MethodDone: // CMA-ES's covariance has become singular
			return nil
		case optimize.FuncEvaluation:
			waiting, points = append(waiting, task), append(points, task.X)
		default:
			b.run.Trace.Iteration++
			results <- task
		}
		if len(waiting) < batch {
			continue
		}
		values, err := b.evaluate(framework.KindTrial, points)
		if err != nil || b.converged() {
			return err
		}
		if b.ranked != nil {
			b.ranked(points, values)
		}
		for i, task := range waiting {
			task.F = values[i]
			results <- task
		}
		waiting, points = waiting[:0], points[:0]
	}
	return errClosed
}
