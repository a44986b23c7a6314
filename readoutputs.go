package buplab

import (
	"fmt"

	"github.com/buplab/buplab/internal/journal"
)

// ReadOutputs reads what [WithWarmStartOutputs] takes, for a run of n variables,
// from a journal or from a CSV file in which each row holds the variables and then
// the outputs. The roles are those of [WithOutputs]; none means that every output
// is a residual. The outputs of a point that failed are a lone NaN.
func ReadOutputs(path string, n int, roles ...Role) (points, outputs [][]float64, err error) {
	if n < 1 {
		return nil, nil, fmt.Errorf("the number of variables must be at least 1, not %d", n)
	}
	warm, err := journal.ReadWarmStart(path, journal.Shape{Variables: n, Outputs: journal.Roles(roles)})
	return warm.Points, warm.Outputs, err
}
