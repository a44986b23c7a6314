package repair

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
)

// slopeDoubt is a geometry with a given slope covariance.
type slopeDoubt []float64

func (slopeDoubt) Variance([]float64) float64           { return 0 }
func (s slopeDoubt) SlopeCovariance(dst kernels.Matrix) { copy(dst.Data, s) }

// doubtfulRequest has the slope variance 100 along (0.6, 0.8), and 1 across.
func doubtfulRequest() *framework.RepairRequest {
	set, _ := kernels.New("")
	history, model := framework.NewHistory(2), framework.NewModel(2)
	model.Gradient[0] = 1
	return &framework.RepairRequest{
		Set: []int{history.Append([]float64{0, 0}, 0)}, History: history, Radius: 2, Model: model, Kernels: set,
		Geometry: slopeDoubt{1 + 99*0.36, 99 * 0.48, 99 * 0.48, 1 + 99*0.64},
		Evaluate: func(x []float64) (int, error) { return history.Append(x, 0), nil },
	}
}

func TestVarianceSamplesTheLeastCertainDirection(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*framework.RepairRequest)
		want   []float64
	}{
		"downhill": {func(*framework.RepairRequest) {}, []float64{-0.6, -0.8}},
		"away from a bound": {func(r *framework.RepairRequest) {
			r.Box = framework.Box{Lower: []float64{0, 0}, Upper: []float64{9, 9}}
		}, []float64{0.6, 0.8}},
		"away from a failure": {func(r *framework.RepairRequest) {
			r.Evaluate = func(x []float64) (int, error) {
				if x[0] < 0 {
					return framework.Unusable, nil
				}
				return r.History.Append(x, 0), nil
			}
		}, []float64{0.6, 0.8}},
		"not at all when certain": {func(r *framework.RepairRequest) { r.Geometry = slopeDoubt{1, 0, 0, 3} }, []float64{0, 0}},
	} {
		request := doubtfulRequest()
		c.change(request)
		set, err := NewVariance().Repair(request)
		if err != nil || len(set) != request.History.Len() {
			t.Fatalf("%s: the set is %v, the error %v", name, set, err)
		}
		if got := request.History.Point(slices.Max(set)); !floats.EqualApprox(got, c.want, 1e-9) {
			t.Errorf("%s: the last point is %v, want %v", name, got, c.want)
		}
	}
}

func TestVarianceProposesPointsAtRightAngles(t *testing.T) {
	points := NewVariance().Propose(doubtfulRequest(), []float64{0, 0}, 5)
	if len(points) != 2 || math.Abs(floats.Dot(points[0], points[1])) > 1e-9 || floats.Norm(points[1], 2) < 0.1 {
		t.Errorf("proposed %v", points)
	}
}
