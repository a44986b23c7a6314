package sif

import (
	"fmt"
	"math"
)

// value is the place of a Fortran value on a tape, or the reason why it has
// none. The reason becomes an error only if a function's result depends on it.
type value struct {
	slot    slot
	integer bool
	err     error
}

// scope records Fortran statements on a tape.
type scope struct {
	*tape
	names, globals map[string]value
}

func (s *scope) lookUp(name string, line int) value {
	s.work++
	if v, ok := s.names[name]; ok {
		return v
	}
	if v, ok := s.globals[name]; ok {
		return v
	}
	return value{err: atLine(line, fmt.Errorf("%s has no value here", name))}
}

func (s *scope) assign(a assignment) {
	v := s.record(a.expression, a.line)
	if v.err == nil && a.integer && !v.integer {
		v.slot = s.truncate(v.slot)
	}
	v.integer = a.integer
	if v.err == nil && a.condition != "" {
		v = s.conditional(a, v)
	}
	s.names[a.name] = v
}

// conditional returns v where the assignment's condition lets it happen, and elsewhere the name's old value.
func (s *scope) conditional(a assignment, v value) value {
	condition := s.lookUp(a.condition, a.line)
	if condition.err != nil {
		return condition
	}
	old := s.lookUp(a.name, a.line)
	if old.err != nil {
		old.slot = s.number(math.NaN())
	}
	in := instruction{op: opSelect, a: condition.slot, b: v.slot, c: old.slot}
	if !a.when {
		in.b, in.c = in.c, in.b
	}
	v.slot = s.emit(in)
	return v
}

func (s *scope) record(e *expression, line int) value {
	switch {
	case e.symbol == "":
		return value{slot: s.number(e.constant), integer: e.integer}
	case e.operands == nil:
		return s.lookUp(e.symbol, line)
	}
	f := intrinsics[e.symbol]
	v := s.record(e.operands[0], line)
	if v.err != nil {
		return v
	}
	if f.arity == 1 {
		v.slot = s.apply(f, v.slot, v.slot)
	}
	for _, operand := range e.operands[1:] {
		next := s.record(operand, line)
		if next.err != nil {
			return next
		}
		v = value{slot: s.apply(f, v.slot, next.slot), integer: v.integer && next.integer}
	}
	if v.integer = f.result == integerResult || f.result == likeOperands && v.integer; v.integer {
		v.slot = s.truncate(v.slot) // 7/2 is 3, and 2**(-1) is 0
	}
	return v
}

func (s *scope) truncate(a slot) slot { return s.apply(intrinsics["INT"], a, a) }

// call records one use of a type, given the slots of its variables.
func (s *scope) call(f *function, u *use, arguments []slot) (slot, error) {
	if f.result == nil {
		return 0, atLine(f.line, fmt.Errorf("no F card gives the value of the type %q", f.name))
	}
	s.names = map[string]value{}
	for i, name := range f.variables {
		s.names[name] = value{slot: arguments[i]}
	}
	for _, name := range f.internals {
		sum := s.number(0)
		for _, t := range f.transformation[name] {
			sum = s.addMultiple(sum, t.factor, arguments[t.index])
		}
		s.work += len(f.transformation[name])
		s.names[name] = value{slot: sum}
	}
	for _, name := range f.parameters {
		parameter, set := u.parameters[name]
		if s.names[name] = (value{slot: s.number(parameter)}); !set {
			s.names[name] = value{err: atLine(u.line, fmt.Errorf("the parameter %s of the type %q is not set", name, f.name))}
		}
	}
	for _, a := range f.body {
		s.assign(a)
	}
	v := s.record(f.result.expression, f.result.line)
	if s.work += len(arguments); s.work > maxOperations {
		return 0, atLine(u.line, errTooManyOperations)
	}
	return v.slot, v.err
}

var errTooManyOperations = fmt.Errorf("an evaluation would take more operations than the limit of %d", maxOperations)

// newScope returns a scope in which the assignments of GLOBALS have been made.
func newScope(t *tape, globals []assignment) *scope {
	s := &scope{tape: t, names: map[string]value{}}
	for _, a := range globals {
		s.assign(a)
	}
	s.globals = s.names
	return s
}
