// Package problems holds three suites of smooth, unconstrained test problems.
//
// The suite "paper" has the 17 problems that the BUP-TR paper names, at any
// dimension. "rotated" has the same problems in mixed coordinates, so that no
// solver gains by assuming that only neighbouring variables interact.
// "more-wild" has the 53 least-squares problems of Moré and Wild, named "1" to
// "53". docs/problems.md gives the formulas.
package problems

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/buplab/buplab/experiments/internal/splitmix"
	"github.com/buplab/buplab/internal/option"
)

const (
	paperSuite    = "paper"
	rotatedSuite  = "rotated"
	moreWildSuite = "more-wild"
)

// MaxDim is the highest dimension that [New] accepts. It keeps a mistyped one
// from exhausting memory.
const MaxDim = 2000

// A Problem is a function to minimise, and a point to start from.
type Problem struct {
	Suite, Name string

	// Start is the starting point. Its length is the dimension.
	Start []float64

	// Minimum is f*, against which errors are measured. Where it has no closed
	// form it is the lowest value that a gradient method reached from the
	// start, so a solver may get below it. Such values are on record for the
	// dimensions 5, 10, 20, 30 and 50; at any other, Minimum is NaN.
	Minimum float64

	// F is the objective. It leaves x unchanged and is safe for concurrent use.
	F func(x []float64) float64
}

// Suites returns the names of the suites.
func Suites() []string {
	return []string{paperSuite, rotatedSuite, moreWildSuite}
}

// Names returns the names of a suite's problems, or nil if there is no such
// suite.
func Names(suite string) []string {
	var names []string
	switch suite {
	case paperSuite, rotatedSuite:
		for _, f := range families() {
			names = append(names, f.name)
		}
	case moreWildSuite:
		for i := range moreWildCases() {
			names = append(names, strconv.Itoa(i+1))
		}
	}
	return names
}

// New returns the named problem of a suite in dim variables. The problems of
// "more-wild" have dimensions of their own, and ignore dim.
//
// Seed 0 gives the standard start. Any other seed moves each of its
// coordinates by up to 0.1.
func New(suite, name string, dim int, seed uint64) (Problem, error) {
	names := Names(suite)
	if names == nil {
		return Problem{}, option.Unknown("suite", suite, Suites())
	}
	index := slices.Index(names, name)
	if index < 0 {
		return Problem{}, option.Unknown("problem", name, names)
	}

	var p Problem
	if suite == moreWildSuite {
		p = moreWildCases()[index].problem()
		p.Minimum = recordedMinimum(moreWildSuite, name, len(p.Start))
	} else {
		f := families()[index]
		if dim < f.minDim || dim > MaxDim {
			return Problem{}, fmt.Errorf("problem %s needs a dimension from %d to %d, not %d", name, f.minDim, MaxDim, dim)
		}
		p = f.problem(dim)
	}
	p.Suite, p.Name = suite, name
	splitmix.Perturb(p.Start, seed, 0.1)
	if suite == rotatedSuite {
		p = rotate(p)
	}
	return p, nil
}
