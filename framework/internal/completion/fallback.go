package completion

import (
	"slices"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
)

// Fallback evaluates the fallback set (59), which satisfies (50) whenever the
// threshold is at most μ₀ of (78), and returns it with the centre first.
//
// A point that fails or lies outside the box gives way to the point half as far
// on the other side of the centre. If that is no use either, the set is short.
func (c *Certificate) Fallback(request *core.RepairRequest) ([]int, error) {
	c.fellBack = true
	n, center := len(c.center), request.Set[0]
	set := []int{center}
	// Offsets count from zero along e₁, e₂, …; odd ones point backwards.
	offsets := make([]int, 2*n)
	for k := range offsets {
		offsets[k] = k
	}
	for _, length := range []float64{request.Radius, -request.Radius / 2} {
		var points [][]float64
		var asked, missed []int
		for _, k := range offsets {
			x := slices.Clone(c.center)
			x[k/2] += length * float64(1-2*(k%2))
			if request.Box.Contains(x) && x[k/2] != c.center[k/2] && vec.FirstNonFinite(x) < 0 {
				points, asked = append(points, x), append(asked, k)
			} else {
				missed = append(missed, k)
			}
		}
		indices, err := c.evaluateEach(request, points)
		if err != nil {
			return nil, err
		}
		for i, index := range indices {
			if index == core.Unusable || slices.Contains(set, index) {
				missed = append(missed, asked[i])
			} else {
				set = append(set, index)
			}
		}
		offsets = missed
	}
	return set, nil
}

func (c *Certificate) evaluateEach(request *core.RepairRequest, points [][]float64) (indices []int, err error) {
	if c.evaluateAll != nil && len(points) > 0 {
		return c.evaluateAll(points)
	}
	indices = make([]int, len(points))
	for i := 0; i < len(points) && err == nil; i++ {
		indices[i], err = request.Evaluate(points[i])
	}
	return indices, err
}

// BeginRepair readies c for one repair, in which the fallback set is evaluated
// all at once by evaluateAll.
func BeginRepair(c *Certificate, evaluateAll func(points [][]float64) (indices []int, err error)) {
	c.evaluateAll, c.fellBack = evaluateAll, false
}

// FellBack reports whether the fallback set was used since [BeginRepair].
func FellBack(c *Certificate) bool { return c.fellBack }
