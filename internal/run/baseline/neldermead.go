package baseline

import (
	"gonum.org/v1/gonum/optimize"

	"github.com/buplab/buplab/framework"
)

// NewNelderMead returns the method named nelder-mead, which has no parts.
func NewNelderMead(framework.Parts) framework.Method { return &nelderMead{} }

// nelderMead is gonum's simplex method, with its coefficients adapted to the
// dimension. The first simplex has the radius as its edge.
type nelderMead struct{}

func (*nelderMead) Abilities() framework.Abilities { return framework.Abilities{} }

func (*nelderMead) Minimize(run *framework.Run) error {
	b := newBaseline(run)
	vertices := make([][]float64, run.Dim+1)
	for i := range vertices {
		if vertices[i] = make([]float64, run.Dim); i > 0 {
			vertices[i][i-1] = 1
		}
	}
	values, err := b.evaluate(framework.KindDesign, vertices)
	if err != nil {
		return err
	}
	return b.drive(&optimize.NelderMead{InitialVertices: vertices, InitialValues: values}, 1)
}
