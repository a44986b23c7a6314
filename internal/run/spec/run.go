// Package spec is the one description of a run. Flags, problem files, sweeps and
// "buplab serve" each fill in a [Run] by its keys, and [Run.Prepare] checks it and
// turns it into the library's options.
package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/option"
)

// A Run holds what a user has said. [Run.Keys] says what each field means.
type Run struct {
	Command             []string
	Problem, Suite, SIF string
	SIFParams           []string
	JSON                bool
	Trace               string

	protocol string
	file     string // the problem file, if there is one
	dir      string // where programs run, if not in the current folder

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
	variables    []place
	commandPlace place
}

// New returns a run of which nothing has been said.
func New() *Run {
	r := &Run{protocol: "args", Suite: "paper", method: "bup", restarts: "auto"}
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

// lookUp returns the key of a name, which may be written with _ or with -.
func (r *Run) lookUp(name string) (*Key, error) {
	flag := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	if flag == "options" { // as in a sweep
		flag = "option"
	}
	names := slices.Clone(r.otherKeys)
	for _, key := range r.keys {
		if key.Name == flag {
			return key, nil
		}
		names = append(names, key.inFile())
	}
	if advice := Synonym(name, func(key string) string { return r.key(key).inFile() }); advice != "" {
		return nil, fmt.Errorf("unknown key %q; %s", name, advice)
	}
	return nil, option.Unknown("key", name, names)
}

// Set gives a key the value that text spells, as a flag would.
func (r *Run) Set(name, text string) error {
	key, err := r.lookUp(name)
	if err != nil {
		return err
	}
	return key.Set(text)
}

// key is for names in the code, which exist.
func (r *Run) key(name string) *Key {
	return r.keys[slices.IndexFunc(r.keys, func(k *Key) bool { return k.Name == name })]
}

// given reports whether the user has set a key.
func (r *Run) given(name string) bool { return r.key(name).given }
