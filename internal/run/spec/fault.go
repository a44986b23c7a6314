package spec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab"
)

// called returns a key's name as the user would write it.
func (r *Run) called(name string) string {
	if key := r.key(name); !r.flags || key.place != (place{}) {
		return key.inFile()
	}
	return "--" + name
}

// Fault returns an error that is the fault of a key, with its line if a file gave it.
func (r *Run) Fault(name string, err error) error { return r.key(name).place.wrap(err) }

// faultf is [Run.Fault] for a message that begins with the key's name.
func (r *Run) faultf(name, format string, args ...any) error {
	return r.Fault(name, fmt.Errorf("%s%w", r.called(name), fmt.Errorf(format, args...)))
}

// needs refuses the first of some keys that is given, for want of something else.
func (r *Run) needs(what string, names ...string) error {
	for _, name := range names {
		if r.given(name) {
			return r.faultf(name, " has no effect without %s", what)
		}
	}
	return nil
}

// A place is a line of a file. The zero place is nowhere.
type place struct {
	file string
	line int
}

// wrap puts the place before an error's message.
func (p place) wrap(err error) error {
	if err == nil || p == (place{}) || errors.As(err, new(placedError)) {
		return err
	}
	return placedError{fmt.Errorf("%s:%d: %w", p.file, p.line, err)}
}

type placedError struct{ error }

func (e placedError) Unwrap() error { return e.error }

// variableFault is [Run.Fault] with the variable's own line, if it has one.
func (r *Run) variableFault(i int, key string, err error) error {
	if i < len(r.variables) {
		err = r.variables[i].wrap(err)
	}
	return r.Fault(key, err)
}

// locate finds the line of a file that the library's refusal is about: that of
// the first setting with which it refuses so.
func (r *Run) locate(err error, plan *Plan) error {
	options := plan.Options()
	for count := range len(options) + 1 {
		partial := buplab.Check(plan.X0, options[:count]...)
		if partial == nil || !strings.Contains(err.Error(), partial.Error()) {
			continue
		}
		key := "x0"
		if count > 0 {
			key = plan.settings[count-1].key
		}
		if r.key(key).place != (place{}) && slices.Contains([]string{"x0", "lower", "upper", "scale", "log"}, key) {
			return r.variableFault(r.firstBadVariable(plan), key, err)
		}
		return r.Fault(key, err)
	}
	return err
}

// firstBadVariable returns the first variable that is refused even by itself, or
// the number of variables.
func (r *Run) firstBadVariable(plan *Plan) int {
	n := len(plan.X0)
	logs, _ := r.logVariables(Labels(plan.Names, n)) // they have been read once
	for i := range n {
		own := func(v []float64) []float64 {
			if len(v) != n {
				return nil
			}
			return v[i : i+1]
		}
		options := []buplab.Option{buplab.WithBounds(own(plan.Lower), own(plan.Upper)), buplab.WithScale(own(r.scale))}
		if slices.Contains(logs, i) {
			options = append(options, buplab.WithLog(0))
		}
		if buplab.Check(own(plan.X0), options...) != nil {
			return i
		}
	}
	return n
}
