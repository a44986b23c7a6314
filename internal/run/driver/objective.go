package driver

import (
	"fmt"
	"runtime/debug"
)

// Objective is a function to minimise. It may overwrite x, but must not keep
// it. An error, NaN or infinity marks a point that the method then avoids; an
// error from [Fatal] ends the run.
type Objective func(x []float64) (float64, error)

// VectorObjective is an [Objective] that gives several numbers. [Settings] says
// what they mean.
type VectorObjective func(x []float64) ([]float64, error)

// function is either kind of objective. It appends its outputs to dst.
type function func(dst, x []float64) ([]float64, error)

func (f Objective) function() function {
	return func(dst, x []float64) ([]float64, error) {
		value, err := f(x)
		return append(dst, value), err
	}
}

// function copies the outputs, so that f may reuse its slice.
func (f VectorObjective) function() function {
	return func(dst, x []float64) ([]float64, error) {
		outputs, err := f(x)
		return append(dst, outputs...), err
	}
}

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

func (f function) call(scratch, x []float64) (outputs []float64, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = Fatal(panicError("the objective", value))
		}
	}()
	return f(scratch[:0], x)
}
