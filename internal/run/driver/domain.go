package driver

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
)

// domain is where the user's variables may lie.
type domain struct {
	names        []string
	start        []float64
	moved        bool      // the start is not x0
	lower, upper []float64 // with what linear constraints on one variable add
	log          []bool    // by variable; nil if none is
	// rows are the linear constraints on several variables.
	rows []LinearConstraint
	free []int // the variables that neither bounds nor equalities determine
	ties []framework.Tie
}

func (s *Settings) newDomain(x0 []float64, set *kernels.Set) (*domain, error) {
	n := len(x0)
	d := &domain{
		names: s.Names, start: slices.Clone(x0),
		lower: slices.Repeat([]float64{math.Inf(-1)}, n), upper: slices.Repeat([]float64{math.Inf(1)}, n),
	}
	copy(d.lower, s.Lower)
	copy(d.upper, s.Upper)
	for i := range x0 {
		if err := d.checkVariable(i, s.Scale); err != nil {
			return nil, err
		}
	}
	if err := d.setLog(s.Log); err != nil {
		return nil, err
	}
	if err := d.constrain(s.Linear, set); err != nil {
		return nil, err
	}
	for i, log := range d.log {
		if log && !(d.start[i] > 0) {
			return nil, fmt.Errorf("%s is on a logarithmic scale, so it must start above 0, not at %v", d.name(i), d.start[i])
		}
	}
	return d, nil
}

// name returns what a message calls the user's variable i.
func (d *domain) name(i int) string { return d.nameAll([]int{i}) }

// nameAll is name for a list, which it cuts short.
func (d *domain) nameAll(variables []int) string {
	if d.names == nil {
		return numbered("variable", variables)
	}
	return listed(variables, func(i int) string { return d.names[i] })
}

// numbered names things by their indices, counting from 1.
func numbered(noun string, indices []int) string {
	if len(indices) > 1 {
		noun += "s"
	}
	return noun + " " + listed(indices, func(i int) string { return strconv.Itoa(i + 1) })
}

func listed(indices []int, word func(int) string) string {
	const most = 10
	var words []string
	for _, i := range indices[:min(len(indices), most)] {
		words = append(words, word(i))
	}
	if len(indices) > most {
		words = append(words, fmt.Sprint(len(indices)-most, " more"))
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func (d *domain) checkVariable(i int, scale []float64) error {
	switch start, lower, upper := d.start[i], d.lower[i], d.upper[i]; {
	case math.IsNaN(lower) || math.IsNaN(upper):
		return fmt.Errorf("lower or upper bound of %s is NaN; write -inf or inf for no bound", d.name(i))
	case lower > upper:
		return fmt.Errorf("lower bound %v of %s exceeds its upper bound %v", lower, d.name(i), upper)
	case start < lower || start > upper:
		return fmt.Errorf("x0 must lie within the bounds, but %s is %v, outside [%v, %v]", d.name(i), start, lower, upper)
	case scale != nil && !vec.Positive(scale[i]):
		return fmt.Errorf("scale must be positive and finite, but for %s it is %v", d.name(i), scale[i])
	}
	return nil
}

func (d *domain) setLog(variables []int) error {
	for _, i := range variables {
		if i < 0 || i >= len(d.start) {
			return fmt.Errorf("log names variable %d, but x0 has %d", i+1, len(d.start))
		}
		if d.log == nil {
			d.log = make([]bool, len(d.start))
		}
		d.log[i] = true
	}
	return nil
}

// allows reports whether the user's point lies within the bounds, and meets the
// linear constraints apart from rounding.
func (d *domain) allows(user []float64) bool {
	for i, v := range user {
		if v < d.lower[i] || v > d.upper[i] || d.log != nil && d.log[i] && v <= 0 {
			return false
		}
	}
	return !slices.ContainsFunc(d.rows, func(c LinearConstraint) bool { return c.broken(user) })
}

// atBounds lists the variables that are free to move, but lie on a bound.
func (d *domain) atBounds(user []float64) (variables []int) {
	for i, v := range user {
		if d.lower[i] < d.upper[i] && (v == d.lower[i] || v == d.upper[i]) {
			variables = append(variables, i)
		}
	}
	return variables
}
