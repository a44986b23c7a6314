package qp

import (
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// Projector finds nearest points of a polyhedron.
type Projector struct {
	solver  Solver
	shifted Problem
	move    []float64
}

// Project moves x to the nearest point that meets the constraints of p, whose
// objective it ignores. It leaves x alone if there is none.
func (j *Projector) Project(x []float64, p *Problem, set *kernels.Set) error {
	// Solving for the move keeps its rounding small beside x.
	n, s := len(x), &j.shifted
	s.Shift, s.Rows, s.Gradient, j.move = 1, p.Rows, vec.Zeros(s.Gradient, n), vec.Resized(j.move, n)
	s.Lower, s.Upper, s.BoxLower, s.BoxUpper = s.Lower[:0], s.Upper[:0], s.BoxLower[:0], s.BoxUpper[:0]
	for k := range p.Rows.Rows {
		value := set.Dot(p.Rows.Row(k), x)
		rounding := Rounding(p.Rows.Row(k), x) / 4
		s.Lower, s.Upper = append(s.Lower, p.Lower[k]-value-rounding), append(s.Upper, p.Upper[k]-value+rounding)
	}
	for i, lower := range p.BoxLower {
		s.BoxLower, s.BoxUpper = append(s.BoxLower, lower-x[i]), append(s.BoxUpper, p.BoxUpper[i]-x[i])
	}
	if err := j.solver.Solve(j.move, s, set); err != nil {
		return err
	}
	set.Axpy(1, j.move, x)
	for i, lower := range p.BoxLower {
		x[i] = min(max(x[i], lower), p.BoxUpper[i])
	}
	return nil
}

// Rounding returns the error that rounding may leave in row·x.
func Rounding(row, x []float64) float64 {
	sum := 0.0
	for i, a := range row {
		sum += max(a*x[i], -a*x[i])
	}
	return vec.RoundingError(sum)
}
