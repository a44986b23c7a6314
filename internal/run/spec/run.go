// Package spec is the one description of a run. Flags, problem files, sweeps and
// "buplab serve" each fill in a [Run] by its keys, and [Run.Prepare] checks it and
// turns it into the library's options.
package spec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/option"
)

// A Run holds what a user has said. [Run.Keys] says what each field means.
type Run struct {
	Command             []string
	Protocol            string
	Problem, Suite, SIF string
	SIFParams           []string
	JSON                bool
	Trace               string
	// File is the problem file, if there is one.
	File string
	// Dir is where programs run, if not in the current folder.
	Dir string

	x0, lower, upper, scale []float64
	names, log              []string
	dim                     int

	residuals   bool
	outputs     Roles
	linear      []Linear
	feasibility float64

	budget, workers, threads                int
	radius, finalRadius, target, fTolerance float64
	timeLimit, evalTimeout                  Duration
	noise, restarts                         string
	seed                                    uint64

	method, prior, repair, subproblem    string
	options                              []string
	plugin, pluginSHA256, pluginFallback string
	pluginTimeout                        Duration
	cheapModel                           []string
	journal, warmStart                   string

	keys []*Key
	// otherKeys are those of a file that are no flags, to be suggested too.
	otherKeys []string
	// flags is true if the user writes keys as flags, unless a file gave them.
	flags bool
	// variables are the places of the variables that a file lists.
	variables    []Place
	commandPlace Place
}

// New returns a run of which nothing has been said.
func New() *Run {
	r := &Run{Protocol: "args", Suite: "paper", method: "bup", restarts: "auto"}
	r.keys = slices.Concat(r.variableKeys(), r.programKeys(), r.outputKeys(), r.endKeys(), r.fileKeys(), r.testKeys(), r.methodKeys())
	return r
}

// NewForFlags is [New] for a run whose messages call its keys --like-this.
func NewForFlags() *Run {
	r := New()
	r.flags = true
	return r
}

// Keys returns the run's keys, in the order in which help lists them.
func (r *Run) Keys() []*Key { return r.keys }

// Key returns the key of a name, which may be written with _ or with -.
func (r *Run) Key(name string) (*Key, error) {
	flag := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	if flag == "options" { // as in a sweep
		flag = "option"
	}
	names := slices.Clone(r.otherKeys)
	for _, key := range r.keys {
		if key.Name == flag {
			return key, nil
		}
		names = append(names, key.InFile())
	}
	if advice := Synonym(name, func(key string) string { return r.key(key).InFile() }); advice != "" {
		return nil, fmt.Errorf("unknown key %q; %s", name, advice)
	}
	return nil, option.Unknown("key", name, names)
}

// Set gives a key the value that text spells, as a flag would.
func (r *Run) Set(name, text string) error {
	key, err := r.Key(name)
	if err != nil {
		return err
	}
	return key.Set(text)
}

// key is for names in the code, which exist.
func (r *Run) key(name string) *Key {
	return r.keys[slices.IndexFunc(r.keys, func(k *Key) bool { return k.Name == name })]
}

// Given reports whether the user has set a key.
func (r *Run) Given(name string) bool { return r.key(name).given }

// called returns a key's name as the user would write it.
func (r *Run) called(name string) string {
	if key := r.key(name); !r.flags || key.place != (Place{}) {
		return key.InFile()
	}
	return "--" + name
}

// Fault returns an error that is the fault of a key, with its line if a file gave it.
func (r *Run) Fault(name string, err error) error { return r.key(name).place.Wrap(err) }

// faultf is [Run.Fault] for a message that begins with the key's name.
func (r *Run) faultf(name, format string, args ...any) error {
	return r.Fault(name, fmt.Errorf("%s%w", r.called(name), fmt.Errorf(format, args...)))
}

// Needs refuses the first of some keys that is given, for want of something else.
func (r *Run) Needs(what string, names ...string) error {
	for _, name := range names {
		if r.Given(name) {
			return r.faultf(name, " has no effect without %s", what)
		}
	}
	return nil
}

// A Place is a line of a file. The zero Place is nowhere.
type Place struct {
	File string
	Line int
}

// Wrap puts the place before an error's message.
func (p Place) Wrap(err error) error {
	if err == nil || p == (Place{}) || errors.As(err, new(placedError)) {
		return err
	}
	return placedError{fmt.Errorf("%s:%d: %w", p.File, p.Line, err)}
}

type placedError struct{ error }

func (e placedError) Unwrap() error { return e.error }

// Synonym says what to use for a name that other optimisers have, or returns "".
// Called spells one of our keys.
func Synonym(name string, called func(key string) string) string {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "maxiter", "maxfev", "maxfun", "maxeval", "maxevals", "maxnfev", "iterations", "evaluations":
		return "use " + called("budget") + " for the most evaluations"
	case "bounds", "lb", "ub":
		return "use " + called("lower") + " and " + called("upper")
	case "tol", "xtol", "ftol", "tolerance", "rhoend":
		return "use " + called("final-radius") + " for the accuracy of x, " + called("f-tolerance") +
			" for that of f, or " + called("target") + " for a value that is low enough"
	case "constraint", "constraints":
		return "use " + called("outputs") + " for constraints that the program prints, or " + called("linear") + " for known linear ones"
	case "jobs", "j", "parallel":
		return "use " + called("workers") + " for evaluations that go at once"
	case "timeout":
		return "use " + called("eval-timeout") + " for one evaluation, or " + called("time-limit") + " for the run"
	case "resume", "checkpoint":
		return "use " + called("journal") + " FILE, with which the same command resumes"
	case "maximize", "maximise":
		return "to maximise a value, have the program print its negative"
	}
	return ""
}
