package repair_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/repair"
)

// powellRequest has the unit stencil in the plane, but with last in place of −e₂.
func powellRequest(t *testing.T, last []float64) (*framework.RepairRequest, *framework.Certificate) {
	set, err := kernels.New("")
	if err != nil {
		t.Fatal(err)
	}
	history, indices := framework.NewHistory(2), []int{0, 1, 2, 3, 4}
	for _, x := range [][]float64{{0, 0}, {1, 0}, {0, 1}, {-1, 0}, last} {
		history.Append(x, 0)
	}
	certificate := &framework.Certificate{Completion: framework.NewCompletion(set), Threshold: 0.01, Reach: 2, Size: 5}
	certificate.SetPrecision(framework.Precision{Diagonal: []float64{1, 1, 1, 1, 1, 1}}, history.Point(0), 1)
	if !certificate.Factor(history, indices, nil) {
		t.Fatal("the set is degenerate")
	}
	return &framework.RepairRequest{
		Set: indices, History: history, Radius: 1, Geometry: certificate, Rand: rand.New(rand.NewPCG(1, 1)), Kernels: set,
		Evaluate: func(x []float64) (int, error) { return history.Append(x, 0), nil },
	}, certificate
}

func TestPowellReplacesOnePointOnlyWhenNeeded(t *testing.T) {
	cases := []struct {
		name        string
		last, spare []float64
		evaluations int
	}{
		{"sound", []float64{0, -1}, nil, 0},
		{"far point", []float64{3, -9}, nil, 1},
		{"near twin", []float64{0.001, 1}, nil, 1},
		{"far point and a spare", []float64{3, -9}, []float64{0.7, -0.8}, 0},
	}
	for _, c := range cases {
		request, certificate := powellRequest(t, c.last)
		if c.spare != nil {
			request.History.Append(c.spare, 0)
		}
		before := request.History.Len()
		set, err := repair.NewPowell().Repair(request)
		if spent := request.History.Len() - before; err != nil || spent != c.evaluations || !certificate.Holds(request.History, set) {
			t.Errorf("%s: got the set %v for %d evaluations, error %v", c.name, set, spent, err)
		}
	}
}

func TestPowellGivesUpAfterItsAttempts(t *testing.T) {
	request, _ := powellRequest(t, []float64{3, -9})
	calls := 0
	request.Evaluate = func([]float64) (int, error) { calls++; return framework.Unusable, nil }
	if set, err := repair.NewPowell().Repair(request); err != nil || calls != 3 || !slices.Equal(set, request.Set) {
		t.Errorf("got the set %v after %d calls, error %v", set, calls, err)
	}
}

func TestLagrangePredictsTheDeterminantOfASwap(t *testing.T) {
	request, certificate := powellRequest(t, []float64{0.4, -1.3})
	determinant := func(points [][]float64) float64 {
		matrix := kernels.NewMatrix(5, 5)
		certificate.GeometryMatrix(matrix, points)
		return mat.Det(mat.NewSymDense(5, matrix.Data))
	}
	x, lagrange := []float64{-0.6, 0.5}, framework.NewModel(2)
	for j := range request.Set {
		var points [][]float64
		for _, index := range request.Set {
			points = append(points, request.History.Point(index))
		}
		before := determinant(points)
		points[j] = x
		weight := certificate.Lagrange(lagrange, j)
		got, want := weight*certificate.Variance(x)+lagrange.At(x)*lagrange.At(x), determinant(points)/before
		if math.Abs(got/want-1) > 1e-9 {
			t.Errorf("point %d: predicted %g, want %g", j, got, want)
		}
	}
}
