package posterior

import (
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/framework/internal/oracle"
	"github.com/buplab/buplab/kernels"
)

// The dense posterior is that of one output with a prior mean, so the block is given
// the output less that mean, and also −3 times it.
func TestABlockIsTheDensePosteriorOfEachOutput(t *testing.T) {
	oracle.ForEach(t, func(t *testing.T, c *oracle.Case) {
		if c.Precision.Dense != nil {
			return
		}
		if c.Precision.Diagonal != nil {
			clear(c.Precision.Diagonal[:1+c.N]) // a block's slope has a flat prior
		}
		s := newSoftCase(t, c)
		p := NewSeveral(s.posterior.run, Options{Trend: true, SparseRemainder: true}, Outputs{Count: 2, Of: func(index int) []float64 {
			output := c.History.Value(index) - s.priorAt(c.History.Point(index))
			return []float64{output, -3 * output}
		}})
		p.Forget()
		p.SetPrior(core.Prior{Mean: c.Mean, Precision: c.Precision}, c.Center, c.Radius)
		fitted := len(c.Set) - c.N
		if err := p.Refit(c.Set[:fitted], c.N); err != nil {
			t.Fatal(err)
		}
		for _, index := range c.Set[fitted:] {
			p.Add(index)
		}

		x, mean := c.Nearby(0.5), func(x []float64) float64 { return s.meanAt(x) - s.priorAt(x) }
		want := append([]float64{mean(x)}, fd.Gradient(nil, mean, x, &fd.Settings{Formula: fd.Central, Step: 1e-4 * c.Radius})...)
		for _, rows := range []int{1, 1 + c.N} {
			got := kernels.NewMatrix(rows, 2)
			p.Outputs.At(got, x)
			for i := range rows {
				wantNear(t, "mean or slope", got.Row(i), []float64{want[i], -3 * want[i]}, 1e-5)
			}
		}
		model := core.NewModel(c.N)
		p.Outputs.Combine(&p.Objective, []float64{7, 2})
		if err := p.Objective.Expand(model, x); err != nil {
			t.Fatal(err)
		}
		wantNear(t, "combination", append([]float64{model.Value}, model.Gradient...), want, 1e-5)
	})
}
