package buplab

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/driver"
)

// GonumMethod returns buplab as a method for [optimize.Minimize]. The limits in
// gonum's settings apply beside those in the options, its Concurrent sets the
// workers, and the value in InitValues saves an evaluation.
//
// Each new best point is a major iteration, and so is a long wait for one. Gains
// below 1e-10 are reported only now and then, lest gonum's default converger end
// the run early. Runtime may be passed by a quarter; [WithTimeLimit] is exact.
func GonumMethod(options ...Option) optimize.Method {
	return &gonumMethod{options: options}
}

type gonumMethod struct {
	options []Option
	status  Status
	err     error
}

func (*gonumMethod) Uses(optimize.Available) (optimize.Available, error) {
	return optimize.Available{}, nil
}

func (*gonumMethod) Init(_, tasks int) int { return tasks }

func (m *gonumMethod) Status() (optimize.Status, error) {
	switch m.status {
	case StatusConverged:
		return optimize.MethodConverge, nil
	case StatusTarget:
		return optimize.FunctionThreshold, nil
	case StatusBudget:
		return optimize.FunctionEvaluationLimit, nil
	case StatusTime:
		return optimize.RuntimeLimit, nil
	case StatusUnbounded:
		return optimize.FunctionNegativeInfinity, nil
	case StatusStopped:
		return optimize.Success, nil
	}
	return optimize.Failure, m.err
}

func (m *gonumMethod) Run(operations chan<- optimize.Task, results <-chan optimize.Task, tasks []optimize.Task) {
	defer close(operations)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	link := &gonumLink{operations: operations, results: results, cancel: cancel, pace: newGonumPace(time.Now())}
	c := newConfig(slices.Concat([]Option{WithWorkers(len(tasks))}, m.options, []Option{WithObserver(link.observe)}))
	if start := tasks[0]; start.Op&optimize.FuncEvaluation != 0 {
		c.addWarmPoint(start.X, start.F)
	}
	result, err := c.run(func(method framework.Method) (driver.Result, error) {
		return driver.DriveEvaluator(ctx, method, link, tasks[0].X, c.settings)
	})

	m.status, m.err = result.Status, err
	if result.Status != "" && !math.IsNaN(result.F) && result.F != link.pace.last {
		link.declare(result.X, result.F)
	}
	if ctx.Err() == nil {
		link.send(optimize.Task{Op: optimize.MethodDone, Location: tasks[0].Location})
	}
	for link.results != nil {
		task, open := <-link.results
		link.receive(task, open)
	}
}

func (c *config) addWarmPoint(x []float64, f float64) {
	s := &c.settings
	s.WarmPoints = append(slices.Clip(s.WarmPoints), slices.Clone(x))
	if len(s.WarmOutputs) > 0 {
		s.WarmOutputs = append(slices.Clip(s.WarmOutputs), []float64{f})
	} else {
		s.WarmValues = append(slices.Clip(s.WarmValues), f)
	}
}

// gonumLink is the evaluator that speaks gonum's channel protocol.
type gonumLink struct {
	operations chan<- optimize.Task
	results    <-chan optimize.Task // nil once closed
	cancel     func()

	underWay []int
	finished []optimize.Task
	pace     gonumPace
}

// send goes on receiving, since gonum takes nothing while its own channel is full.
func (l *gonumLink) send(task optimize.Task) {
	for {
		select {
		case l.operations <- task:
			return
		case received, open := <-l.results:
			l.receive(received, open)
		}
	}
}

func (l *gonumLink) receive(task optimize.Task, open bool) {
	switch {
	case !open:
		l.results = nil
	case task.Op == optimize.PostIteration:
		l.cancel()
	case task.Op == optimize.FuncEvaluation:
		l.finished = append(l.finished, task)
	}
}

func (l *gonumLink) observe(event Event) (stop bool) {
	if l.pace.due(event.BestF, time.Now()) {
		l.declare(event.BestX, event.BestF)
	}
	return false
}

func (l *gonumLink) declare(x []float64, f float64) {
	l.send(optimize.Task{Op: optimize.MajorIteration, Location: &optimize.Location{X: slices.Clone(x), F: f}})
}

func (l *gonumLink) Start(id int, x []float64) {
	l.underWay = append(l.underWay, id)
	l.send(optimize.Task{ID: id, Op: optimize.FuncEvaluation, Location: &optimize.Location{X: slices.Clone(x)}})
}

func (l *gonumLink) Wait() (id int, outputs []float64, err error) {
	for len(l.finished) == 0 && l.results != nil {
		task, open := <-l.results
		l.receive(task, open)
	}
	id, err = l.underWay[0], context.Canceled // gonum has stopped, and dropped it
	if len(l.finished) > 0 {
		id, outputs, err = l.finished[0].ID, []float64{l.finished[0].F}, nil
		l.finished = l.finished[1:]
	}
	l.underWay = slices.DeleteFunc(l.underWay, func(other int) bool { return other == id })
	return id, outputs, err
}
