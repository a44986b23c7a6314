package core

import (
	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/kernels"
)

// Linear holds the constraints Lower ≤ Rows·x ≤ Upper. A side may be infinite.
// The zero Linear constrains nothing.
type Linear struct {
	Rows         kernels.Matrix
	Lower, Upper []float64
}

// Len returns the number of constraints.
func (l Linear) Len() int { return len(l.Lower) }

// Contains reports whether x meets the constraints, apart from rounding.
func (l Linear) Contains(x []float64) bool {
	for k, lower := range l.Lower {
		row, value := l.Rows.Row(k), 0.0
		for i, a := range row {
			value += a * x[i]
		}
		if rounding := 4 * qp.Rounding(row, x); !(value >= lower-rounding && value <= l.Upper[k]+rounding) {
			return false
		}
	}
	return true
}

// Allows reports whether x lies in the box and meets the linear constraints.
func (r *Run) Allows(x []float64) bool { return r.Box.Contains(x) && r.Linear.Contains(x) }

// Project moves x to the nearest point that [Run.Allows].
func (r *Run) Project(x []float64) {
	if r.Linear.Len() > 0 {
		region := qp.Problem{
			Rows: r.Linear.Rows, Lower: r.Linear.Lower, Upper: r.Linear.Upper, BoxLower: r.Box.Lower, BoxUpper: r.Box.Upper,
		}
		// A later pass removes the rounding that a long move leaves.
		for pass := 0; pass < 3 && !r.Allows(x); pass++ {
			_ = r.projector.Project(x, &region, r.Kernels) // the start shows that there is such a point
		}
	}
	r.Box.Project(x)
}
