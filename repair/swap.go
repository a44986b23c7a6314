package repair

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// swapper runs the replace-one test (55)–(57) without eigendecompositions
// (Remark H.2). Dropping a point is a rank-one update of the set's Cholesky
// factor, adding a candidate borders it, and inverse iteration on the result
// gives λ_min. Every factor is of M + μI, so that M may be singular.
type swapper struct {
	certificate *framework.Certificate
	kernels     *kernels.Set
	byLeverage  bool

	size     int            // of the set
	joint    kernels.Matrix // M of the set followed by the candidates
	factor   kernels.Matrix
	trial    kernels.Matrix // the factor after a swap, the candidate last
	ceilings []float64      // for each place, a bound on λ_min after any swap there

	column, start, vector []float64
}

// swap puts a candidate in a place of the set. The place just past the end of a
// short set drops no point.
type swap struct {
	candidate, place int
	lambdaMin        float64
}

// geometryMatrix returns both triangles of (49), valid until the next load.
func (s *swapper) geometryMatrix(points [][]float64) kernels.Matrix {
	s.joint.Resize(len(points), len(points))
	s.certificate.GeometryMatrix(s.joint, points)
	s.joint.MirrorUpper()
	return s.joint
}

// load takes up a set and its candidates. It returns false if rounding swamps
// the threshold, so that no swap can be tested.
func (s *swapper) load(set, candidates [][]float64) bool {
	s.size = len(set)
	joint := s.geometryMatrix(slices.Concat(set, candidates))
	for i := range joint.Rows {
		joint.Row(i)[i] += s.certificate.Threshold
	}
	s.factor.Resize(s.size, s.size)
	s.factor.CopyFrom(joint.View(0, 0, s.size, s.size))
	if !s.kernels.Cholesky(s.factor) {
		return false
	}
	s.ceilings = make([]float64, s.size+1)
	switch {
	case s.size < s.certificate.Size:
		s.ceilings[s.size] = math.Inf(1)
	case s.byLeverage:
		s.ceilings[s.mostDependent()] = math.Inf(1)
	default:
		floats.AddConst(math.Inf(1), s.ceilings[1:s.size])
	}
	return true
}

// mostDependent returns the place, other than the centre's, with the largest
// entry on the diagonal of M⁻¹. That stands for the leverage (126), which as
// printed is 1 for every point.
func (s *swapper) mostDependent() int {
	inverse := make([]float64, s.size)
	for place := 1; place < s.size; place++ {
		s.column = vec.Zeros(s.column, s.size)
		s.column[place] = 1
		s.kernels.SolveT(s.factor, s.column)
		inverse[place] = s.kernels.Dot(s.column, s.column)
	}
	return floats.MaxIdx(inverse)
}

// variance returns the posterior variance at a candidate, given the set.
func (s *swapper) variance(candidate int) float64 {
	row := s.joint.Row(s.size + candidate)
	s.column = append(s.column[:0], row[:s.size]...)
	s.kernels.SolveT(s.factor, s.column)
	return row[s.size+candidate] - s.kernels.Dot(s.column, s.column)
}

// best returns the swap with the largest λ_min among candidates from first up
// to end, and whether it passes (56). Ties go to the lowest place and candidate.
func (s *swapper) best(first, end int) (chosen swap, feasible bool) {
	chosen.lambdaMin = s.certificate.Threshold
	for place, ceiling := range s.ceilings {
		if ceiling <= chosen.lambdaMin {
			continue
		}
		// Eigenvalues interlace, so adding a point cannot raise λ_min.
		kept := s.drop(place)
		s.start = s.start[:0]
		for i := range kept.Rows {
			s.start = append(s.start, math.Sin(float64((i+1)*(i+1)))) // a vector with no symmetry
		}
		s.ceilings[place] = s.lambdaMin(kept, s.start, chosen.lambdaMin)
		for candidate := first; candidate < end && s.ceilings[place] > chosen.lambdaMin; candidate++ {
			if !s.border(kept, place, candidate) {
				continue
			}
			s.vector = append(append(s.vector[:0], s.start...), 1)
			if lambda := min(s.lambdaMin(s.trial, s.vector, chosen.lambdaMin), s.ceilings[place]); lambda > chosen.lambdaMin {
				chosen, feasible = swap{candidate, place, lambda}, true
			}
		}
	}
	return chosen, feasible
}

// drop returns the factor of the set without the point at place, as the leading
// block of s.trial.
func (s *swapper) drop(place int) kernels.Matrix {
	after := max(s.size-place-1, 0)
	order := place + after
	s.trial.Resize(order+1, order+1)
	s.trial.View(0, 0, place, place).CopyFrom(s.factor.View(0, 0, place, place))
	if after > 0 {
		s.trial.View(0, place, place, after).CopyFrom(s.factor.View(0, place+1, place, after))
		trailing := s.trial.View(place, place, after, after)
		trailing.CopyFrom(s.factor.View(place+1, place+1, after, after))
		s.column = append(s.column[:0], s.factor.Row(place)[place+1:]...)
		s.kernels.Update(trailing, s.column)
	}
	return s.trial.View(0, 0, order, order)
}

// border completes s.trial with a candidate's column, if that leaves it definite.
func (s *swapper) border(kept kernels.Matrix, place, candidate int) bool {
	row := s.joint.Row(s.size + candidate)
	s.column = append(append(s.column[:0], row[:place]...), row[min(place+1, s.size):s.size]...)
	s.kernels.SolveT(kept, s.column)
	for i, entry := range s.column {
		s.trial.Set(i, kept.Rows, entry)
	}
	pivot := row[s.size+candidate] - s.kernels.Dot(s.column, s.column)
	s.trial.Set(kept.Rows, kept.Rows, math.Sqrt(pivot))
	return pivot > 0
}

// lambdaMin runs inverse iteration from vector, which it leaves near the
// eigenvector. The estimates fall towards λ_min, so it stops once one is no
// more than bar.
func (s *swapper) lambdaMin(factor kernels.Matrix, vector []float64, bar float64) float64 {
	const tolerance, maxIterations = 1e-10, 500
	estimate := math.Inf(1)
	floats.Scale(1/math.Sqrt(s.kernels.Dot(vector, vector)), vector)
	for range maxIterations {
		s.kernels.SolveT(factor, vector)
		s.kernels.Solve(factor, vector)
		previous, shifted := estimate, 1/math.Sqrt(s.kernels.Dot(vector, vector))
		floats.Scale(shifted, vector)
		estimate = shifted - s.certificate.Threshold
		if !(estimate > bar && previous-estimate > tolerance*shifted) {
			break
		}
	}
	return estimate
}
