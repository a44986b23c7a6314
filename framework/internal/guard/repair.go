package guard

import (
	"errors"
	"fmt"
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// Repair runs a repair strategy on behalf of a loop, and lets only sound
// points and sets through.
type Repair struct {
	Strategy core.RepairStrategy
	request  core.RepairRequest
	run      *core.Run
	kind     core.Kind
	evaluate func(x []float64) (int, error)
	project  func(x []float64)
	named    []bool // by history index; all false between calls
}

// Prepare returns the request for repairing a copy of set. Its evaluations
// count as the given kind.
func (c *Repair) Prepare(run *core.Run, kind core.Kind, set []int, radius float64, geometry core.Geometry, model *core.Model) *core.RepairRequest {
	c.run, c.kind = run, kind
	if c.evaluate == nil {
		c.project = func(x []float64) {
			c.request.Box.Project(x)
			c.run.Project(x)
		}
		c.evaluate = func(x []float64) (int, error) {
			if err := CheckPoint(c.run, x); err != nil {
				return core.Unusable, err
			}
			return c.run.Evaluate(c.kind, x)
		}
	}
	c.request = core.RepairRequest{
		Set: append(c.request.Set[:0], set...), History: run.History, Radius: radius, Box: run.Box,
		Geometry: geometry, Model: model, Rand: run.Rand, Kernels: run.Kernels, Evaluate: c.evaluate, Project: c.project,
	}
	return &c.request
}

// CheckPoint returns an error if a part may not ask for x.
func CheckPoint(run *core.Run, x []float64) error {
	if len(x) != run.Dim || vec.FirstNonFinite(x) >= 0 || !run.Allows(x) {
		return fmt.Errorf("asked for %v, which is not a finite point of %d variables within the bounds", x, run.Dim)
	}
	return nil
}

// Repair passes the prepared request to the strategy. The set that it returns
// belongs to the caller, keeps the centre first and names no point twice.
func (c *Repair) Repair() ([]int, error) {
	set, err := c.RepairInPlace()
	return slices.Clone(set), err
}

// RepairInPlace is Repair, but the set may be the strategy's own.
func (c *Repair) RepairInPlace() ([]int, error) {
	center, history := c.request.Set[0], c.request.History
	set, err := c.Strategy.Repair(&c.request)
	if err == nil {
		err = c.checkSet(set, center, history)
	}
	if err != nil {
		return nil, fmt.Errorf("repair strategy: %w", err)
	}
	return set, nil
}

func (c *Repair) checkSet(set []int, center int, history *core.History) error {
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
