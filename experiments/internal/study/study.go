// Package study gathers runs from sweeps and tables, and lines them up so that
// solvers are compared only on runs that each of them has.
package study

import (
	"math"

	"github.com/buplab/buplab/internal/results"
)

// Study is the runs of several solvers, and where they came from.
type Study struct {
	View
	Sources []Source

	instances     map[Instance]*Instance
	recordedKinds map[string]string
}

// Instance is what a solver is run on.
type Instance struct {
	Suite, Problem string
	N              int
	Seed           uint64
	Noise          float64
	// Kind is as in [results.Run].
	Kind string
}

// Solver holds one solver's runs.
type Solver struct {
	Name string
	// Index is the solver's place in the study.
	Index int
	// Recorded marks a peer, as against a solver of the sweeps.
	Recorded bool
	Grid     GridPoint

	formerNames []string
	outcomes    map[*Instance]outcome
}

// outcome is the little that a report needs of a run.
type outcome struct {
	hits [4]int
	// budget and stopAt are those of the run's source.
	budget int
	stopAt float64
	// relError is +Inf if the solver returned nothing.
	relError float64
	// floor is the error below which the run shows nothing about its solver,
	// because it was stopped there or because rounding takes over.
	floor float64
	// curve is the lowest error at each checkpoint, up to the end of the run.
	curve []float32
}

// roundingFloor is the floor of a run that was not stopped early.
const roundingFloor = 1e-16

// checkpoint returns the cost, in simplex gradients, at which curves are read
// for the i-th time. Keeping eight values a doubling bounds a run's memory.
func checkpoint(i int) float64 { return math.Exp2(float64(i) / 8) }

func newOutcome(run results.Run, source *Source) outcome {
	o := outcome{hits: run.Hits, budget: source.Budget, stopAt: source.StopAt, relError: run.RelError, floor: roundingFloor}
	if math.IsNaN(o.relError) {
		o.relError = math.Inf(1)
	}
	if run.Noise > 0 {
		return o
	}
	o.floor = max(o.floor, source.floor(run))
	if len(run.Curve) > 0 {
		gradient := float64(run.N + 1)
		o.curve = make([]float32, 2+int(8*math.Log2(max(1, float64(run.Evaluations)/gradient))))
		for i := range o.curve {
			o.curve[i] = float32(max(o.floor, run.Curve.At(int(checkpoint(i)*gradient))))
		}
	}
	return o
}

// agrees reports whether two outcomes could be records of the same run. A
// table may have rounded its errors.
func (o outcome) agrees(other outcome) bool {
	floor := max(o.floor, other.floor)
	a, b := max(floor, o.relError), max(floor, other.relError)
	return o.hits == other.hits && (a == b || math.Abs(a-b) <= 1e-3*min(a, b))
}
