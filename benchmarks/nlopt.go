//go:build unix

package main

/*
#cgo LDFLAGS: -lnlopt
#include <nlopt.h>
#include <stdint.h>
#include <stdlib.h>

extern double evaluateForNLopt(unsigned n, double *x, double *gradient, void *handle);
*/
import "C"

import (
	"fmt"
	"math"
	"runtime/cgo"
	"slices"
	"unsafe"
)

//export evaluateForNLopt
func evaluateForNLopt(n C.unsigned, x, _ *C.double, handle unsafe.Pointer) C.double {
	f := (*cgo.Handle)(handle).Value().(func([]float64) float64)
	return C.double(f(unsafe.Slice((*float64)(x), n)))
}

func nloptVersion() string {
	var major, minor, patch C.int
	C.nlopt_version(&major, &minor, &patch)
	return fmt.Sprintf("%d.%d.%d", major, minor, patch)
}

// nlopt runs NLopt's BOBYQA if the task has bounds, and otherwise its NEWUOA.
func nlopt(t task, f func([]float64) float64) error {
	algorithm := C.nlopt_algorithm(C.NLOPT_LN_NEWUOA)
	if t.lower != nil {
		algorithm = C.NLOPT_LN_BOBYQA
	}
	x := slices.Clone(t.Start)
	solver := C.nlopt_create(algorithm, C.unsigned(len(x)))
	defer C.nlopt_destroy(solver)
	// C may not keep a Go pointer, so the handle lives in C's memory.
	handle := (*cgo.Handle)(C.malloc(C.sizeof_uintptr_t))
	defer C.free(unsafe.Pointer(handle))
	*handle = cgo.NewHandle(f)
	defer handle.Delete()

	C.nlopt_set_min_objective(solver, C.nlopt_func(C.evaluateForNLopt), unsafe.Pointer(handle))
	C.nlopt_set_initial_step1(solver, C.double(t.radius))
	C.nlopt_set_xtol_abs1(solver, finalRadius)
	C.nlopt_set_maxeval(solver, C.int(t.budget))
	if !math.IsNaN(t.target) {
		C.nlopt_set_stopval(solver, C.double(t.target))
	}
	if t.lower != nil {
		C.nlopt_set_lower_bounds(solver, (*C.double)(&t.lower[0]))
		C.nlopt_set_upper_bounds(solver, (*C.double)(&t.upper[0]))
	}
	var value C.double
	if code := C.nlopt_optimize(solver, (*C.double)(&x[0]), &value); code < 0 && code != C.NLOPT_ROUNDOFF_LIMITED {
		return fmt.Errorf("NLopt failed with code %d", code)
	}
	return nil
}
