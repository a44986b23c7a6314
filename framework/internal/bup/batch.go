package bup

import (
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// batch collects points to be evaluated at once.
type batch struct {
	kinds   []core.Kind
	points  [][]float64
	indices []int
}

func (b *batch) clear() { b.kinds, b.points = b.kinds[:0], b.points[:0] }

// addCopy adds a copy of x, and returns it to be changed.
func (b *batch) addCopy(kind core.Kind, x []float64) []float64 {
	last := len(b.points)
	b.kinds, b.points = append(b.kinds, kind), slices.Grow(b.points, 1)[:last+1]
	b.points[last] = append(b.points[last][:0], x...)
	return b.points[last]
}

func (b *batch) evaluate(run *core.Run) error {
	b.indices = vec.Resized(b.indices, len(b.points))
	return run.EvaluateAll(b.kinds, b.points, b.indices)
}
