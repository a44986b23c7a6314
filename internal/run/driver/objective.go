package driver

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
