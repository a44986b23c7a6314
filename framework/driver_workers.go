package framework

import (
	"fmt"
	"runtime/debug"
)

// Objective is a function to minimise. It may overwrite x, but must not keep
// it. An error, NaN or infinity marks a point that the method then avoids; an
// error from [Fatal] ends the run.
type Objective func(x []float64) (float64, error)

// Fatal marks an objective's error as one that ends the run. Fatal(nil) is nil.
func Fatal(err error) error {
	if err == nil {
		return nil
	}
	return fatalError{err}
}

type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

// panicError describes a recovered panic. Call it from the deferred function,
// so that the stack is the panic's.
func panicError(who string, value any) error {
	if err, ok := value.(error); ok {
		return fmt.Errorf("%s panicked: %w\n%s", who, err, debug.Stack())
	}
	return fmt.Errorf("%s panicked: %v\n%s", who, value, debug.Stack())
}

func (f Objective) call(x []float64) (value float64, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = Fatal(panicError("the objective", value))
		}
	}()
	return f(x)
}

// Evaluator is an objective that works on several points at once. The driver
// has at most [Run.Workers] of them under way, and waits for each that it starts.
type Evaluator interface {
	// Start begins the evaluation of x, which is the evaluator's until Wait
	// returns its id.
	Start(id int, x []float64)
	// Wait returns any one finished evaluation, as an [Objective] would.
	Wait() (id int, value float64, err error)
}

type task struct {
	id    int
	x     []float64
	value float64
	err   error
}

// inline evaluates one point at a time, on the caller's goroutine.
type inline struct {
	f    Objective
	next task
}

func (e *inline) Start(id int, x []float64) { e.next.id, e.next.x = id, x }

func (e *inline) Wait() (int, float64, error) {
	value, err := e.f.call(e.next.x)
	return e.next.id, value, err
}

// pool evaluates points on goroutines, which end when todo is closed.
type pool struct {
	todo, done chan task
}

func newPool(f Objective, workers int) *pool {
	p := &pool{todo: make(chan task, workers), done: make(chan task, workers)}
	for range workers {
		go func() {
			for t := range p.todo {
				t.value, t.err = f.call(t.x)
				p.done <- t
			}
		}()
	}
	return p
}

func (p *pool) Start(id int, x []float64) { p.todo <- task{id: id, x: x} }

func (p *pool) Wait() (int, float64, error) {
	t := <-p.done
	return t.id, t.value, t.err
}
