package repair

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	repairLength = 0.5 // of the radius
	// A proposed point is shorter, so that it stays useful if the step fails.
	proposalLength  = 0.15
	powerIterations = 6
	// From this many variables on, products cost less than forming the covariance.
	implicitFrom = 40
)

// Variance evaluates one point along the direction in which the model's slope
// is least certain, if it is uncertain enough.
type Variance struct {
	Threshold float64 `option:"threshold" range:"[0.01,5]" help:"the slope's variance above which a point is evaluated"`

	covariance       kernels.Matrix
	direction, image []float64
	matters          []float64
	sides            [2][]float64
	set              []int
	proposed         kernels.Matrix
	proposals        [][]float64
}

// NewVariance returns the strategy named variance, with its default options.
func NewVariance() *Variance { return &Variance{Threshold: 4} }

// Abilities implements [framework.Capable].
func (*Variance) Abilities() framework.Abilities { return framework.Abilities{Linear: true} }

// Repair implements [framework.RepairStrategy].
func (v *Variance) Repair(request *framework.RepairRequest) ([]int, error) {
	center := request.History.Point(request.Set[0])
	var variance float64
	if operator, ok := request.Geometry.(framework.SlopeOperator); ok && len(center) >= implicitFrom {
		variance = v.leastCertainBy(operator, request, len(center))
	} else {
		v.measure(request, len(center))
		variance = v.leastCertain(request.Kernels)
	}
	if variance <= v.Threshold {
		return request.Set, nil
	}
	for _, x := range v.pointsAround(request, center, repairLength) {
		index, err := request.Evaluate(x)
		if err != nil {
			return nil, err
		}
		if index != framework.Unusable && !slices.Contains(request.Set, index) {
			v.set = append(append(v.set[:0], request.Set...), index)
			return v.set, nil
		}
	}
	return request.Set, nil
}

// Propose implements [framework.RepairProposer]. The points surround the trial
// point, which is where the slope will be needed if the step succeeds.
func (v *Variance) Propose(request *framework.RepairRequest, trial []float64, count int) [][]float64 {
	v.measure(request, len(trial))
	v.proposed.Resize(count, len(trial))
	v.proposals = v.proposals[:0]
	for p := range min(count, len(trial)) {
		variance := v.leastCertain(request.Kernels)
		if !(variance > 0) {
			break
		}
		copy(v.proposed.Row(p), v.pointsAround(request, trial, proposalLength)[0])
		v.proposals = append(v.proposals, v.proposed.Row(p))
		// That point will settle this direction, so the next looks elsewhere.
		for i, entry := range v.image {
			request.Kernels.Axpy(-entry/variance, v.image, v.covariance.Row(i))
		}
	}
	return v.proposals
}

// prepare finds how much each slope matters: less where the box is narrower than
// the radius.
func (v *Variance) prepare(request *framework.RepairRequest, n int) {
	if len(v.direction) != n {
		v.direction, v.image, v.matters = make([]float64, n), make([]float64, n), make([]float64, n)
		v.sides = [2][]float64{make([]float64, n), make([]float64, n)}
	}
	vec.Fill(v.matters, 1)
	for i, lower := range request.Box.Lower {
		v.matters[i] = min((request.Box.Upper[i]-lower)/request.Radius/2, 1)
	}
}

// measure fetches the slope's covariance, weighted by what matters.
func (v *Variance) measure(request *framework.RepairRequest, n int) {
	v.prepare(request, n)
	v.covariance.Resize(n, n)
	request.Geometry.SlopeCovariance(v.covariance)
	for i := range request.Box.Lower {
		floats.Mul(v.covariance.Row(i), v.matters)
		vec.Scale(v.covariance.Row(i), v.matters[i])
	}
}

// leastCertain finds the covariance's leading direction, from its least certain
// variable, and returns the variance along it.
func (v *Variance) leastCertain(set *kernels.Set) float64 {
	n, worst := len(v.direction), 0
	for i := range n {
		if v.covariance.Data[i*n+i] > v.covariance.Data[worst*n+worst] {
			worst = i
		}
	}
	copy(v.image, v.covariance.Row(worst))
	return v.iterate(set, func() { set.MulVec(v.image, v.covariance, v.direction) })
}

// leastCertainBy is leastCertain by products alone. The product with a random
// vector shows a variable that is among the least certain.
func (v *Variance) leastCertainBy(operator framework.SlopeOperator, request *framework.RepairRequest, n int) float64 {
	v.prepare(request, n)
	multiply := func() {
		floats.MulTo(v.image, v.direction, v.matters)
		operator.SlopeCovarianceTimes(v.image)
		floats.Mul(v.image, v.matters)
	}
	for i := range v.direction {
		v.direction[i] = float64(request.Rand.Uint64()&2) - 1
	}
	multiply()
	floats.Mul(v.image, v.image)
	clear(v.direction)
	v.direction[floats.MaxIdx(v.image)] = 1
	multiply()
	return v.iterate(request.Kernels, multiply)
}

// iterate is the power method from image, for which multiply makes image the
// covariance times direction. It returns the variance along the last direction.
func (v *Variance) iterate(set *kernels.Set, multiply func()) float64 {
	for range powerIterations {
		length := math.Sqrt(set.Dot(v.image, v.image))
		if !(length > 0 && length < math.MaxFloat64) {
			return 0
		}
		clear(v.direction)
		set.Axpy(1/length, v.image, v.direction)
		multiply()
	}
	return set.Dot(v.direction, v.image)
}

// pointsAround returns the points on either side of origin along the direction,
// within the box. First comes the one that the box cuts much less, or else the
// one downhill.
func (v *Variance) pointsAround(request *framework.RepairRequest, origin []float64, share float64) [2][]float64 {
	length := share * request.Radius
	if request.Model != nil && request.Kernels.Dot(v.direction, request.Model.Gradient) > 0 {
		length = -length
	}
	var progress [2]float64
	for side, x := range v.sides {
		copy(x, origin)
		request.Kernels.Axpy(length, v.direction, x)
		project(request, x)
		for i, entry := range v.direction {
			progress[side] += (x[i] - origin[i]) * entry / length
		}
		length = -length
	}
	if progress[0] < 0.8*progress[1] {
		return [2][]float64{v.sides[1], v.sides[0]}
	}
	return v.sides
}

// project also serves a request that a loop of the user's own has made.
func project(request *framework.RepairRequest, x []float64) {
	if request.Project != nil {
		request.Project(x)
	} else {
		request.Box.Project(x)
	}
}
