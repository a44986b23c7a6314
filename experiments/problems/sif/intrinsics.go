package sif

import (
	"math"
	"strings"
)

// intrinsic is an operator or a function of Fortran 77. Integers are held as
// whole float64s, and logical values as 0 and 1.
type intrinsic struct {
	op       opcode
	arity    int
	variadic bool // applied in turn to any further arguments
	result   resultType
	call     func(a, b float64) float64 // where op is opCall
}

type resultType uint8

const (
	realResult resultType = iota
	integerResult
	likeOperands // an integer if all of them are
)

var intrinsics = func() map[string]*intrinsic {
	unary := func(result resultType, f func(float64) float64) *intrinsic {
		return &intrinsic{op: opCall, arity: 1, result: result, call: func(a, _ float64) float64 { return f(a) }}
	}
	binary := func(result resultType, f func(a, b float64) float64) *intrinsic {
		return &intrinsic{op: opCall, arity: 2, result: result, call: f}
	}
	extreme := func(result resultType, f func(a, b float64) float64) *intrinsic {
		return &intrinsic{op: opCall, arity: 2, variadic: true, result: result, call: f}
	}
	test := func(holds func(a, b float64) bool) *intrinsic {
		return binary(realResult, func(a, b float64) float64 {
			if holds(a, b) {
				return 1
			}
			return 0
		})
	}
	byName := map[string]*intrinsic{}
	for names, f := range map[string]*intrinsic{
		"+":      {op: opAdd, arity: 2, result: likeOperands},
		"-":      {op: opSubtract, arity: 2, result: likeOperands},
		"*":      {op: opMultiply, arity: 2, result: likeOperands},
		"/":      {op: opDivide, arity: 2, result: likeOperands},
		"negate": {op: opNegate, arity: 1, result: likeOperands},
		"**":     binary(likeOperands, math.Pow),

		".LT. <":         test(func(a, b float64) bool { return a < b }),
		".LE. <=":        test(func(a, b float64) bool { return a <= b }),
		".GT. >":         test(func(a, b float64) bool { return a > b }),
		".GE. >=":        test(func(a, b float64) bool { return a >= b }),
		".EQ. == .EQV.":  test(func(a, b float64) bool { return a == b }),
		".NE. /= .NEQV.": test(func(a, b float64) bool { return a != b }),
		".AND.":          test(func(a, b float64) bool { return a != 0 && b != 0 }),
		".OR.":           test(func(a, b float64) bool { return a != 0 || b != 0 }),
		".NOT.":          unary(realResult, func(a float64) float64 { return 1 - a }),

		"INT IFIX IDINT":              unary(integerResult, math.Trunc),
		"NINT IDNINT":                 unary(integerResult, math.Round),
		"AINT DINT":                   unary(realResult, math.Trunc),
		"ANINT DNINT":                 unary(realResult, math.Round),
		"REAL FLOAT DFLOAT SNGL DBLE": unary(realResult, func(a float64) float64 { return a }),
		"ABS IABS DABS":               unary(likeOperands, math.Abs),
		"MOD AMOD DMOD":               binary(likeOperands, math.Mod),
		"DIM IDIM DDIM":               binary(likeOperands, math.Dim),
		"SIGN ISIGN DSIGN":            binary(likeOperands, func(a, b float64) float64 { return math.Copysign(a, b+0) }),
		"DPROD":                       {op: opMultiply, arity: 2},
		"MAX MAX0":                    extreme(likeOperands, math.Max),
		"MIN MIN0":                    extreme(likeOperands, math.Min),
		"AMAX0 AMAX1 DMAX1":           extreme(realResult, math.Max),
		"AMIN0 AMIN1 DMIN1":           extreme(realResult, math.Min),
		"MAX1":                        extreme(integerResult, math.Max),
		"MIN1":                        extreme(integerResult, math.Min),
		"SQRT DSQRT":                  unary(realResult, math.Sqrt),
		"EXP DEXP":                    unary(realResult, math.Exp),
		"LOG ALOG DLOG":               unary(realResult, math.Log),
		"LOG10 ALOG10 DLOG10":         unary(realResult, math.Log10),
		"SIN DSIN":                    unary(realResult, math.Sin),
		"COS DCOS":                    unary(realResult, math.Cos),
		"TAN DTAN":                    unary(realResult, math.Tan),
		"ASIN DASIN":                  unary(realResult, math.Asin),
		"ACOS DACOS":                  unary(realResult, math.Acos),
		"ATAN DATAN":                  unary(realResult, math.Atan),
		"ATAN2 DATAN2":                binary(realResult, math.Atan2),
		"SINH DSINH":                  unary(realResult, math.Sinh),
		"COSH DCOSH":                  unary(realResult, math.Cosh),
		"TANH DTANH":                  unary(realResult, math.Tanh),
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = f
		}
	}
	return byName
}()
