// Package guard calls the parts of a method on behalf of a loop, and checks
// their answers. A wrong answer becomes an error that names the part.
package guard

import (
	"errors"
	"slices"

	"github.com/buplab/buplab/framework/core"
)

// CheckParts returns an error if a part is missing, or given in vain.
func CheckParts(p core.Parts, needsPrior bool) error {
	switch {
	case p.Prior == nil && needsPrior:
		return errors.New("it needs a prior")
	case p.Prior != nil && !needsPrior:
		return errors.New("it takes no prior")
	case p.Repair == nil || p.Subproblem == nil:
		return errors.New("it needs a repair strategy and a subproblem solver")
	}
	return nil
}

// EvaluateAs is [core.Run.EvaluateAll] for points of one kind.
func EvaluateAs(run *core.Run, kind core.Kind, points [][]float64) (indices []int, err error) {
	indices = make([]int, len(points))
	return indices, run.EvaluateAll(slices.Repeat([]core.Kind{kind}, len(points)), points, indices)
}
