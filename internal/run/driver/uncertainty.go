package driver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework/core"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

const (
	// The data do not determine a direction whose eigenvalue in JᵀJ, scaled to a
	// unit diagonal, is below this. The model's Jacobian is no more exact.
	leastEigenvalue = 1e-10
	// A parameter is undetermined if it has this share in such a direction.
	leastShare = 0.01
)

// estimateErrors gives a fit its standard errors and correlations, from the
// covariance s²(JᵀJ)⁻¹ with s² = f/(m − rank). It returns what it withheld, and why.
func (d *driver) estimateErrors(r *Result, c *core.Conclusion) (sentences []string) {
	if c == nil || c.Information.Rows == 0 {
		return nil
	}
	nonzero := func(multiplier float64) bool { return math.Abs(multiplier) > 0 }
	tiedToBound := slices.ContainsFunc(c.Space.Ties, func(t core.Tie) bool { return slices.Contains(r.AtBounds, t.Variable) })
	if tiedToBound || slices.ContainsFunc(r.Multipliers, nonzero) || slices.ContainsFunc(r.LinearMultipliers, nonzero) ||
		slices.Contains(d.run.Equalities, true) {
		return []string{"there are no standard errors, because a constraint is active at the answer"}
	}
	covariance, rank, undetermined := spread(c, r, d.run.Kernels)
	r.Undetermined = undetermined
	freedom := len(r.Residuals) - rank
	if covariance.Rows == 0 || freedom < 1 || r.F <= 0 {
		return nil // the residuals say nothing of the data's scatter
	}
	if slices.ContainsFunc(c.Doubts, func(doubt core.Doubt) bool { return doubt.Kind != core.DoubtNoEffect }) {
		return []string{"there are no standard errors, because the answer may not be a smooth minimum"}
	}

	r.StandardErrors = make([]float64, len(r.X))
	for i := range r.X {
		r.StandardErrors[i] = math.Sqrt(covariance.At(i, i))
		if r.StandardErrors[i] == 0 || slices.Contains(r.AtBounds, i) || slices.Contains(undetermined, i) {
			r.StandardErrors[i] = math.NaN()
		}
	}
	for i, own := range r.StandardErrors {
		row := make([]float64, len(r.X))
		for j, other := range r.StandardErrors {
			row[j] = min(max(covariance.At(i, j)/own/other, -1), 1)
		}
		r.Correlations = append(r.Correlations, row)
	}
	vec.Scale(r.StandardErrors, math.Sqrt(r.F/float64(freedom)))
	return nil
}

// spread returns the pseudo-inverse of JᵀJ in the user's variables, with those on
// a bound held fixed; its rank; and the variables that it leaves undetermined.
func spread(c *core.Conclusion, r *Result, set *kernels.Set) (covariance kernels.Matrix, rank int, undetermined []int) {
	n, dim := len(r.X), c.Information.Rows
	// A coordinate's unit makes its diagonal entry 1, or 0 if it is fixed.
	units, scaled := make([]float64, dim), kernels.NewMatrix(dim, dim)
	for i, variable := range c.Space.Free {
		switch entry := c.Information.At(i, i); {
		case slices.Contains(r.AtBounds, variable):
		case entry > 0:
			units[i] = 1 / math.Sqrt(entry)
		default:
			undetermined = append(undetermined, variable)
		}
	}
	for i := range dim {
		for j := i; j < dim; j++ {
			scaled.Set(i, j, c.Information.At(i, j)*units[i]*units[j])
		}
	}
	weights, directions := make([]float64, dim), kernels.NewMatrix(dim, dim)
	if !set.Eigen(scaled, weights, directions) {
		return covariance, 0, nil
	}
	for k, eigenvalue := range weights {
		if weights[k] = 0; eigenvalue > leastEigenvalue {
			weights[k] = 1 / eigenvalue
			rank++
		}
	}

	// Row i of shares says how the user's variable i moves along each direction.
	shares := kernels.NewMatrix(n, dim)
	for i := range n {
		slope := solverSlope(c.Space, r.X, axis(i, n))
		floats.Mul(slope, units)
		set.MulVec(shares.Row(i), directions, slope)
		if floats.Norm(shares.Row(i)[:dim-rank], 2) > leastShare*floats.Norm(slope, 2) {
			undetermined = append(undetermined, i)
		}
	}
	covariance = kernels.NewMatrix(n, n)
	set.Schur(covariance, shares, weights)
	covariance.MirrorUpper()
	slices.Sort(undetermined)
	return covariance, rank, undetermined
}
