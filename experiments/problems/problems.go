// Package problems holds suites of smooth test problems.
//
// The suite "paper" has the 17 problems that the BUP-TR paper names, at any
// dimension. "rotated" has the same problems in mixed coordinates, so that no
// solver gains by assuming that only neighbouring variables interact.
// "more-wild" has the 53 least-squares problems of Moré and Wild, named "1" to
// "53". [ConstrainedSuite] has 12 problems of Hock and Schittkowski.
// docs/problems.md gives the formulas. Package sif reads CUTEst's problems.
package problems

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/splitmix"
	"github.com/buplab/buplab/internal/option"
)

const (
	paperSuite    = "paper"
	rotatedSuite  = "rotated"
	moreWildSuite = "more-wild"
)

// ConstrainedSuite is the suite whose problems have constraints. [Suites] leaves
// it out, since to minimise F alone would be to solve other problems.
const ConstrainedSuite = "constrained"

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

	// Residuals returns the numbers whose squares sum to F. Only the problems
	// of "more-wild" have it.
	Residuals func(x []float64) []float64

	// Inequalities returns values that must be at least 0, and Equations values
	// that must be 0. Lower and Upper bound the variables. Each is nil if the
	// problem has none, as it is outside [ConstrainedSuite].
	Inequalities, Equations func(x []float64) []float64
	Lower, Upper            []float64
}

// Outputs returns the problem in the form that [buplab.MinimizeOutputs] takes.
// The objective gives the value, or the residuals if asFit is set and there are
// any; then the inequalities, and then the equations.
func (p Problem) Outputs(asFit bool) (roles []buplab.Role, objective buplab.VectorObjective) {
	var parts []func([]float64) []float64
	add := func(role buplab.Role, part func([]float64) []float64) {
		if part != nil {
			roles, parts = append(roles, slices.Repeat([]buplab.Role{role}, len(part(p.Start)))...), append(parts, part)
		}
	}
	if asFit && p.Residuals != nil {
		add(buplab.RoleResidual, p.Residuals)
	} else {
		add(buplab.RoleValue, func(x []float64) []float64 { return []float64{p.F(x)} })
	}
	add(buplab.RoleAtLeastZero, p.Inequalities)
	add(buplab.RoleZero, p.Equations)
	return roles, func(x []float64) (outputs []float64, _ error) {
		for _, part := range parts {
			outputs = append(outputs, part(x)...)
		}
		return outputs, nil
	}
}

// Suites returns the names of the suites without constraints.
func Suites() []string {
	return []string{paperSuite, rotatedSuite, moreWildSuite}
}

func allSuites() []string { return append(Suites(), ConstrainedSuite) }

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
	case ConstrainedSuite:
		for _, p := range constrainedProblems() {
			names = append(names, p.Name)
		}
	}
	return names
}

// New returns the named problem of a suite in dim variables. The problems of
// "more-wild" and "constrained" have dimensions of their own, and ignore dim.
//
// Seed 0 gives the standard start. Any other seed moves each of its
// coordinates by up to 0.1, within the bounds.
func New(suite, name string, dim int, seed uint64) (Problem, error) {
	names := Names(suite)
	if names == nil {
		return Problem{}, option.Unknown("suite", suite, allSuites())
	}
	index := slices.Index(names, name)
	if index < 0 {
		return Problem{}, unknownProblem(suite, name)
	}

	var p Problem
	switch suite {
	case ConstrainedSuite:
		p = constrainedProblems()[index]
	case moreWildSuite:
		p = moreWildCases()[index].problem()
		p.Minimum = recordedMinimum(moreWildSuite, name, len(p.Start))
	default:
		f := families()[index]
		if dim < f.minDim || dim > MaxDim {
			return Problem{}, fmt.Errorf("problem %s needs a dimension from %d to %d, not %d", name, f.minDim, MaxDim, dim)
		}
		p = f.problem(dim)
	}
	p.Suite, p.Name = suite, name
	splitmix.Perturb(p.Start, seed, 0.1)
	for i := range p.Lower {
		p.Start[i] = min(max(p.Start[i], p.Lower[i]), p.Upper[i])
	}
	if suite == rotatedSuite {
		p = rotate(p)
	}
	return p, nil
}

func unknownProblem(suite, name string) error {
	for _, other := range allSuites() {
		if slices.Contains(Names(other), name) {
			return fmt.Errorf("problem %s is in the suite %s, not %s", name, other, suite)
		}
	}
	return option.Unknown("problem", name, Names(suite))
}
