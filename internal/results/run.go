// Package results stores the runs of a sweep, and reads them back.
//
// A results folder holds:
//
//	sweep.json     the [Manifest], written once
//	runs/*.jsonl   a log for each process that has worked on the sweep
//	runs.csv       the logs as one table, rewritten whenever a process ends
//
// A log is a header line and then one [Run] a line. No two processes write the
// same file and none ever rewrites a log, so shards need no locks, even on a
// network file system, and a crash costs at most an unfinished last line.
package results

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
)

// The statuses that no solver gives.
const (
	Failed  = "failed"  // the run ended in an error
	Skipped = "skipped" // the solver cannot take the problem; [Folder.Runs] leaves the run out
)

// The suites that are not built in.
const (
	OwnSuite    = "own"    // users' programs
	CUTEstSuite = "cutest" // SIF files
)

// RelativeNoise follows the suite's name in a run whose noise is relative, which
// keeps it apart from runs with absolute noise of the same level.
const RelativeNoise = "+relative-noise"

// Tolerances returns the relative errors to which [Run.Hits] refers.
func Tolerances() [4]float64 { return [4]float64{1e-1, 1e-3, 1e-5, 1e-7} }

// A Run is the outcome of one solver on one problem, at one dimension, seed and
// noise level. Errors are relative, as [Values.Error] defines them. They are
// negative below a recorded f* that is only a local minimum.
type Run struct {
	// Index is the run's place in its sweep, from 0.
	Index int `json:"index"`

	Solver  string  `json:"solver"`
	Suite   string  `json:"suite"`
	Problem string  `json:"problem"`
	N       int     `json:"n"`
	Seed    uint64  `json:"seed"`
	Noise   float64 `json:"noise"`

	// Kind is "constrained" for a problem with constraints. Of any other in CUTEst
	// it is "bounded" or "unconstrained", and otherwise it is empty.
	Kind string `json:"kind,omitempty"`

	Evaluations int `json:"evaluations"`
	CheapCalls  int `json:"cheap_calls,omitempty"`

	// Hits holds the number of the first evaluation whose error was below each
	// of [Tolerances], or 0 if there was none. A noisy run has no hits.
	Hits [4]int `json:"hits"`

	// RelError is the noise-free error at the point that the solver returned,
	// or NaN if it returned none that is feasible.
	RelError float64 `json:"-"`

	// Status says why the run ended, and Error why it [Failed] or was [Skipped]. A run from a
	// table may have neither.
	Status string `json:"status"`
	Error  string `json:"error,omitempty"`

	// Seconds is the wall-clock time. Alone among the fields, it differs from
	// one repetition to the next.
	Seconds float64 `json:"seconds"`

	// Curve is nil for a run from a table.
	Curve Curve `json:"curve"`

	// Values stands in a log for Hits, RelError and Curve if the problem has no
	// known minimum. [Folder.Runs] scores it against the lowest value found.
	Values *Values `json:"values,omitempty"`
}

// Matches reports whether a solver's name fits a pattern, in which "*" stands for any text.
func Matches(pattern, name string) bool {
	wildcard := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, ".*")
	return regexp.MustCompile("(?s)^" + wildcard + "$").MatchString(name)
}

// A Curve is the lowest noise-free error so far, as a step function of the
// number of evaluations. It has about ten steps for each power of ten.
type Curve []Step

// A Step says that the error had fallen to Step[1] by evaluation Step[0].
type Step [2]float64

// At returns the lowest error after the given number of evaluations, or +Inf
// before the first that had a value.
func (c Curve) At(evaluations int) float64 {
	best := math.Inf(1)
	for _, step := range c {
		if step[0] > float64(evaluations) {
			break
		}
		best = step[1]
	}
	return best
}

// storedRun gives RelError a form that JSON can hold: null stands for NaN.
type storedRun struct {
	Run
	RelError *float64 `json:"rel_error"`
}

func encodeRun(run Run) ([]byte, error) {
	stored := storedRun{Run: run}
	if !math.IsNaN(run.RelError) && !math.IsInf(run.RelError, 0) {
		stored.RelError = &run.RelError
	}
	return json.Marshal(stored)
}

func decodeRun(line []byte) (Run, error) {
	var stored storedRun
	err := json.Unmarshal(line, &stored)
	stored.Run.RelError = math.NaN()
	if stored.RelError != nil {
		stored.Run.RelError = *stored.RelError
	}
	if err == nil && (stored.N < 1 || stored.Noise < 0 || min(stored.Evaluations, slices.Min(stored.Hits[:])) < 0) {
		err = errors.New("n is below 1, or the noise or a count is negative")
	}
	return stored.Run, err
}
