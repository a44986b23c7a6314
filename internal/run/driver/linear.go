package driver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/qp"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

var errContradiction = errors.New("no point meets all the linear constraints and the bounds; check their signs")

// LinearConstraint is package buplab's LinearConstraint, which documents the fields.
type LinearConstraint struct {
	Coefficients []float64
	Lower, Upper float64
}

// axis returns the coefficients that pick variable i of n.
func axis(i, n int) []float64 {
	coefficients := make([]float64, n)
	coefficients[i] = 1
	return coefficients
}

// gaps returns how far x is inside each side, and the rounding in those.
func (c LinearConstraint) gaps(x []float64) (lower, upper, rounding float64) {
	value := floats.Dot(c.Coefficients, x)
	return value - c.Lower, c.Upper - value, 16 * qp.Rounding(c.Coefficients, x)
}

func (c LinearConstraint) broken(x []float64) bool {
	lower, upper, rounding := c.gaps(x)
	return !(min(lower, upper) >= -rounding)
}

func (c LinearConstraint) check(n int) error {
	switch i := vec.FirstNonFinite(c.Coefficients); {
	case len(c.Coefficients) != n:
		return fmt.Errorf("it has %d coefficients, but x0 has %d variables", len(c.Coefficients), n)
	case i >= 0:
		return fmt.Errorf("coefficient %d is %v", i+1, c.Coefficients[i])
	case !(c.Lower <= c.Upper) || math.IsInf(c.Lower, 1) || math.IsInf(c.Upper, -1):
		return fmt.Errorf("no number lies between its sides, %v and %v", c.Lower, c.Upper)
	}
	return nil
}

// constrain takes up the linear constraints, moves the start into them, and
// finds the variables that stay free.
func (d *domain) constrain(constraints []LinearConstraint, set *kernels.Set) error {
	for k, c := range constraints {
		err := c.check(len(d.start))
		if err == nil {
			err = d.add(c)
		}
		if err != nil {
			return fmt.Errorf("linear constraint %d: %w", k+1, err)
		}
	}
	units := d.units()
	if d.rows != nil || constraints != nil && !d.allows(d.start) {
		if err := d.enter(units, set); err != nil {
			return err
		}
	}
	d.eliminate(units)
	return nil
}

// add keeps a constraint as a row, or as bounds if it has one variable.
func (d *domain) add(c LinearConstraint) error {
	var involved []int
	for i, a := range c.Coefficients {
		if a != 0 {
			involved = append(involved, i)
		}
	}
	switch len(involved) {
	case 0:
		if c.Lower > 0 || c.Upper < 0 {
			return errors.New("it has no variables, and is never met")
		}
	case 1:
		i := involved[0]
		one, other := c.Lower/c.Coefficients[i], c.Upper/c.Coefficients[i]
		d.lower[i], d.upper[i] = max(d.lower[i], min(one, other)+0), min(d.upper[i], max(one, other)+0)
		if d.lower[i] > d.upper[i] {
			return errContradiction
		}
	default:
		if at := slices.IndexFunc(involved, func(i int) bool { return d.log != nil && d.log[i] }); at >= 0 {
			return fmt.Errorf("it is not linear on the logarithmic scale of %s; give it as an output instead", d.name(involved[at]))
		}
		d.rows = append(d.rows, c)
	}
	return nil
}

// units guesses a size for each variable, in which to measure distances.
func (d *domain) units() []float64 {
	units := make([]float64, len(d.start))
	for i, start := range d.start {
		if units[i] = math.Abs(start); !(units[i] > 0) {
			units[i] = min(1, d.upper[i]-d.lower[i])
		}
		units[i] = vec.NearestPowerOfTwo(cmp.Or(units[i], 1))
	}
	return units
}

// region returns the constraints on the variables over their units.
func (d *domain) region(units []float64) *qp.Problem {
	p := &qp.Problem{
		Rows: kernels.NewMatrix(len(d.rows), len(units)), BoxLower: divided(d.lower, units), BoxUpper: divided(d.upper, units),
	}
	for k, c := range d.rows {
		floats.MulTo(p.Rows.Row(k), c.Coefficients, units)
		p.Lower, p.Upper = append(p.Lower, c.Lower), append(p.Upper, c.Upper)
	}
	return p
}

// enter moves the start to the nearest point of the region, and makes equalities
// of the constraints that no point of it leaves slack.
func (d *domain) enter(units []float64, set *kernels.Set) error {
	var projector qp.Projector
	// A start of 1e-20 may only mean zero, and then its unit is too small to solve in.
	for _, unit := range [][]float64{units, units, slices.Repeat([]float64{1}, len(units)), units} {
		if x := divided(d.start, unit); !d.allows(d.start) && projector.Project(x, d.region(unit), set) == nil {
			floats.MulTo(d.start, x, unit)
			d.moved = true
		}
	}
	if !d.allows(d.start) {
		return errContradiction
	}
	d.closeTight(set)
	return nil
}

// closeTight finds the inequalities that leave no room, such as x + y ≤ 1 beside
// x + y ≥ 1. Those are the ones whose inward normal no allowed direction shares in.
func (d *domain) closeTight(set *kernels.Set) {
	n := len(d.start)
	all := slices.Clone(d.rows)
	for i := range n {
		all = append(all, LinearConstraint{axis(i, n), d.lower[i], d.upper[i]})
	}
	// Units in which each variable's largest coefficient is 1 keep the angles wide.
	units := slices.Repeat([]float64{math.Inf(1)}, n)
	for i := range units {
		for _, c := range d.rows {
			units[i] = min(units[i], 1/math.Abs(c.Coefficients[i]))
		}
		if !vec.Positive(units[i]) {
			units[i] = 1
		}
	}
	cone := tangentCone(all, d.start, 1e3, func(row []float64) []float64 { return floats.MulTo(make([]float64, n), row, units) })
	var projector qp.Projector
	for k, c := range all {
		if c.Lower == c.Upper || cone.Lower[k] < 0 && cone.Upper[k] > 0 {
			continue
		}
		inward, side := slices.Clone(cone.Rows.Row(k)), c.Lower
		if cone.Upper[k] == 0 {
			vec.Scale(inward, -1)
			side = c.Upper
		}
		length := floats.Norm(inward, 2)
		if projector.Project(inward, cone, set) != nil || floats.Norm(inward, 2) > 1e-12*length {
			continue
		}
		if i := k - len(d.rows); i >= 0 {
			d.start[i], d.lower[i], d.upper[i] = side, side, side
		} else {
			d.rows[k].Lower, d.rows[k].Upper = side, side
		}
	}
}

// tangentCone returns the directions from x that keep the constraints, with each
// normal converted. A side is zero if x lies within near roundings of it, and
// otherwise infinite.
func tangentCone(constraints []LinearConstraint, x []float64, near float64, convert func(row []float64) []float64) *qp.Problem {
	cone := new(qp.Problem)
	for k, c := range constraints {
		normal := convert(c.Coefficients)
		if k == 0 {
			cone.Rows = kernels.NewMatrix(len(constraints), len(normal))
		}
		copy(cone.Rows.Row(k), normal)
		below, above, rounding := c.gaps(x)
		lower, upper := math.Inf(-1), math.Inf(1)
		if below <= near*rounding {
			lower = 0
		}
		if above <= near*rounding {
			upper = 0
		}
		cone.Lower, cone.Upper = append(cone.Lower, lower), append(cone.Upper, upper)
	}
	return cone
}

// eliminate solves each independent equality for one variable, by Gauss–Jordan
// elimination. The pivot is the variable that has most effect in its own units.
func (d *domain) eliminate(units []float64) {
	var pivots []int
	var solved [][]float64
	for _, c := range d.rows {
		if c.Lower != c.Upper {
			continue
		}
		row := slices.Clone(c.Coefficients)
		for k, pivot := range pivots {
			subtractRow(row, solved[k], row[pivot])
		}
		pivot, effect := -1, 0.0
		for i, a := range row {
			if d.lower[i] < d.upper[i] && math.Abs(a)*units[i] > effect {
				pivot, effect = i, math.Abs(a)*units[i]
			}
		}
		if pivot < 0 {
			continue // it follows from the others
		}
		vec.Scale(row, 1/row[pivot])
		row[pivot] = 1
		for _, earlier := range solved {
			subtractRow(earlier, row, earlier[pivot])
		}
		pivots, solved = append(pivots, pivot), append(solved, row)
	}

	d.free = []int{}
	for i := range d.start {
		if d.lower[i] < d.upper[i] && !slices.Contains(pivots, i) {
			d.free = append(d.free, i)
		}
	}
	for k, pivot := range pivots {
		tie := framework.Tie{Variable: pivot}
		for _, i := range d.free {
			tie.Weights = append(tie.Weights, -solved[k][i])
		}
		d.ties = append(d.ties, tie)
	}
}

// subtractRow takes a multiple of other from row. What cancels becomes exactly zero.
func subtractRow(row, other []float64, multiple float64) {
	for i, a := range row {
		if row[i] = a - multiple*other[i]; math.Abs(row[i]) <= 1e-13*math.Abs(a) {
			row[i] = 0
		}
	}
}

// solverInequalities returns the rows that are no equalities, and the bounds of the
// tied variables, in solver coordinates.
func (d *domain) solverInequalities(space framework.Space) framework.Linear {
	constraints := slices.DeleteFunc(slices.Clone(d.rows), func(c LinearConstraint) bool { return c.Lower == c.Upper })
	for _, tie := range d.ties {
		constraints = append(constraints, LinearConstraint{axis(tie.Variable, len(d.start)), d.lower[tie.Variable], d.upper[tie.Variable]})
	}
	linear, origin := framework.Linear{}, fromUser(space, d.start)
	for _, c := range constraints {
		row := solverSlope(space, d.start, c.Coefficients)
		below, above, _ := c.gaps(d.start)
		if constant := floats.Norm(row, 1) == 0; constant || math.IsInf(min(below, above), 1) {
			continue
		}
		// Measured from the start, which rounding must not leave outside.
		value := floats.Dot(row, origin)
		linear.Lower, linear.Upper = append(linear.Lower, value-max(below, 0)), append(linear.Upper, value+max(above, 0))
		linear.Rows.Data = append(linear.Rows.Data, row...)
	}
	linear.Rows.Rows, linear.Rows.Cols, linear.Rows.Stride = linear.Len(), len(origin), len(origin)
	return linear
}
