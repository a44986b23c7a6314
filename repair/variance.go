package repair

import (
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// Variance evaluates one point along the direction in which the model's slope
// is least certain, if it is uncertain enough.
type Variance struct {
	Threshold float64 `option:"threshold" range:"(0,inf)" help:"the slope variance above which a point is evaluated"`
}

// NewVariance returns the strategy with its default settings.
func NewVariance() *Variance { return &Variance{Threshold: 2} }

// Repair implements [framework.RepairStrategy].
func (v *Variance) Repair(request *framework.RepairRequest) ([]int, error) {
	x := slices.Clone(request.History.Point(request.Set[0]))
	if request.Model != nil {
		copy(x, request.Model.Center)
	}
	n, k := len(x), request.Kernels
	covariance, vectors, values := kernels.NewMatrix(n, n), kernels.NewMatrix(n, n), make([]float64, n)
	request.Geometry.SlopeCovariance(covariance)
	if !k.Eigen(covariance, values, vectors) || values[n-1] <= v.Threshold {
		return request.Set, nil
	}
	length := request.Radius
	if request.Model != nil && k.Dot(vectors.Row(n-1), request.Model.Gradient) > 0 {
		length = -length
	}
	k.Axpy(length, vectors.Row(n-1), x)
	request.Box.Project(x)
	index, err := request.Evaluate(x)
	if err != nil || index == framework.Unusable || slices.Contains(request.Set, index) {
		return request.Set, err
	}
	return append(slices.Clip(request.Set), index), nil
}
