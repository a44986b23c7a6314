package repair

import (
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

const (
	repairLength = 0.5 // of the radius
	// A proposed point is shorter, so that it stays useful if the step fails.
	proposalLength  = 0.15
	powerIterations = 6
)

// Variance evaluates one point along the direction in which the model's slope
// is least certain, if it is uncertain enough.
type Variance struct {
	Threshold float64 `option:"threshold" range:"[0.01,5]" help:"the slope's variance above which a point is evaluated"`

	covariance       kernels.Matrix
	direction, image []float64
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
	v.measure(request, len(center))
	if v.leastCertain(request.Kernels) <= v.Threshold {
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

// measure fetches the slope's covariance. Where the box is narrower than the
// radius, the slope matters that much less.
func (v *Variance) measure(request *framework.RepairRequest, n int) {
	if len(v.direction) != n {
		v.covariance, v.direction, v.image = kernels.NewMatrix(n, n), make([]float64, n), make([]float64, n)
		v.sides = [2][]float64{make([]float64, n), make([]float64, n)}
	}
	request.Geometry.SlopeCovariance(v.covariance)
	for i, lower := range request.Box.Lower {
		if reach := (request.Box.Upper[i] - lower) / request.Radius / 2; reach < 1 {
			for j := range n {
				v.covariance.Data[i*n+j] *= reach
				v.covariance.Data[j*n+i] *= reach
			}
		}
	}
}

// leastCertain finds the covariance's leading direction by the power method,
// and returns the variance along it. It leaves the product of the two in image.
func (v *Variance) leastCertain(set *kernels.Set) float64 {
	n, worst := len(v.direction), 0
	for i := range n {
		if v.covariance.Data[i*n+i] > v.covariance.Data[worst*n+worst] {
			worst = i
		}
	}
	copy(v.image, v.covariance.Row(worst))
	for range powerIterations {
		length := math.Sqrt(set.Dot(v.image, v.image))
		if !(length > 0 && length < math.MaxFloat64) {
			return 0
		}
		clear(v.direction)
		set.Axpy(1/length, v.image, v.direction)
		set.MulVec(v.image, v.covariance, v.direction)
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
