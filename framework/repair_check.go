package framework

import (
	"errors"
	"fmt"
	"slices"

	"github.com/buplab/buplab/internal/vec"
)

// repairCaller runs a repair strategy on behalf of a loop, and lets only sound
// points and sets through.
type repairCaller struct {
	strategy RepairStrategy
	request  RepairRequest
	run      *Run
	kind     Kind
	evaluate func(x []float64) (int, error)
	named    []bool // by history index; all false between calls
}

// prepare returns the request for repairing a copy of set. Its evaluations
// count as the given kind.
func (c *repairCaller) prepare(run *Run, kind Kind, set []int, radius float64, geometry Geometry, model *Model) *RepairRequest {
	c.run, c.kind = run, kind
	if c.evaluate == nil {
		c.evaluate = func(x []float64) (int, error) {
			if err := checkPoint(c.run, x); err != nil {
				return Unusable, err
			}
			return c.run.Evaluate(c.kind, x)
		}
	}
	c.request = RepairRequest{
		Set: append(c.request.Set[:0], set...), History: run.History, Radius: radius, Box: run.Box,
		Geometry: geometry, Model: model, Rand: run.Rand, Kernels: run.Kernels, Evaluate: c.evaluate,
	}
	return &c.request
}

func checkPoint(run *Run, x []float64) error {
	if len(x) != run.Dim || vec.FirstNonFinite(x) >= 0 || !run.Box.Contains(x) {
		return fmt.Errorf("asked for %v, which is not a finite point of %d variables within the bounds", x, run.Dim)
	}
	return nil
}

// repair passes the prepared request to the strategy. The set that it returns
// belongs to the caller, keeps the centre first and names no point twice.
func (c *repairCaller) repair() ([]int, error) {
	set, err := c.repairInPlace()
	return slices.Clone(set), err
}

// repairInPlace is repair, but the set may be the strategy's own.
func (c *repairCaller) repairInPlace() ([]int, error) {
	center, history := c.request.Set[0], c.request.History
	set, err := c.strategy.Repair(&c.request)
	if err == nil {
		err = c.checkSet(set, center, history)
	}
	if err != nil {
		return nil, fmt.Errorf("repair strategy: %w", err)
	}
	return set, nil
}

func (c *repairCaller) checkSet(set []int, center int, history *History) error {
	if len(set) == 0 || set[0] != center {
		return errors.New("the repaired set must begin with the centre, request.Set[0]")
	}
	for _, index := range set {
		if index < 0 || index >= history.Len() {
			return fmt.Errorf("the repaired set holds index %d, but the history has %d points", index, history.Len())
		}
	}
	for len(c.named) < history.Len() {
		c.named = append(c.named, false)
	}
	var err error
	for _, index := range set {
		if c.named[index] {
			err = fmt.Errorf("the repaired set holds point %d twice", index)
		}
		c.named[index] = true
	}
	for _, index := range set {
		c.named[index] = false
	}
	return err
}
