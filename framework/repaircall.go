package framework

import (
	"errors"
	"fmt"
	"slices"
)

// repairCaller runs a repair strategy on behalf of a loop, and lets only sound
// points and sets through.
type repairCaller struct {
	strategy RepairStrategy
	request  RepairRequest
}

// prepare returns the request for repairing a copy of set. Its evaluations
// count as the given kind.
func (c *repairCaller) prepare(run *Run, kind Kind, set []int, radius float64, geometry Geometry, model *Model) *RepairRequest {
	c.request = RepairRequest{
		Set: append(c.request.Set[:0], set...), History: run.History, Radius: radius, Box: run.Box,
		Geometry: geometry, Model: model, Rand: run.Rand, Kernels: run.Kernels,
		Evaluate: func(x []float64) (int, error) {
			if len(x) != run.Dim || firstNonFinite(x) >= 0 || !run.Box.Contains(x) {
				return Unusable, fmt.Errorf("asked for %v, which is not a finite point of %d variables within the bounds", x, run.Dim)
			}
			return run.Evaluate(kind, x)
		},
	}
	return &c.request
}

// repair passes the prepared request to the strategy. The set that it returns
// belongs to the caller, keeps the centre first and names no point twice.
func (c *repairCaller) repair() ([]int, error) {
	center, history := c.request.Set[0], c.request.History
	set, err := c.strategy.Repair(&c.request)
	if err == nil {
		err = checkSet(set, center, history)
	}
	if err != nil {
		return nil, fmt.Errorf("repair strategy: %w", err)
	}
	return slices.Clone(set), nil
}

func checkSet(set []int, center int, history *History) error {
	if len(set) == 0 || set[0] != center {
		return errors.New("the repaired set must begin with the centre, request.Set[0]")
	}
	for i, index := range set {
		if index < 0 || index >= history.Len() {
			return fmt.Errorf("the repaired set holds index %d, but the history has %d points", index, history.Len())
		}
		if slices.Contains(set[:i], index) {
			return fmt.Errorf("the repaired set holds point %d twice", index)
		}
	}
	return nil
}
