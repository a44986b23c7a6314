package sif

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// infinity is the size from which a bound counts as none, as in CUTEst.
const infinity = 1e20

// program evaluates a problem: it says what to run, and where the answers then are.
type program struct {
	code                   []instruction
	objective              slot
	residuals, constraints []slot
}

// compiler records a model on a tape.
type compiler struct {
	*model
	tape
	elementScope, groupScope *scope
	elementValues            map[int]slot
	linearValues             []slot // of the groups so far
}

func compile(name string, m *model) (*Problem, error) {
	p := &Problem{Name: name, Variables: m.variables.names}
	if err := p.setBox(m); err != nil {
		return nil, err
	}
	c := &compiler{model: m, elementValues: map[int]slot{}}
	for range p.Variables {
		c.variable()
	}
	c.elementScope, c.groupScope = newScope(&c.tape, m.elementGlobals), newScope(&c.tape, m.groupGlobals)

	objective, sumOfSquares := c.number(0), len(m.quadratic) == 0
	var residuals, constraints []slot
	for i, g := range m.groups.items {
		value, residual, err := c.group(g)
		if err != nil {
			return nil, err
		}
		if g.kind == 'N' {
			objective = c.binary(opAdd, objective, value)
			residuals, sumOfSquares = append(residuals, residual), sumOfSquares && residual != noSlot
			continue
		}
		lower, upper := g.sides(m.defaultRange)
		p.Constraints = append(p.Constraints, Constraint{m.groups.names[i], lower, upper})
		constraints = append(constraints, value)
	}
	for _, q := range m.quadratic {
		if q.i == q.j {
			q.entry /= 2
		}
		objective = c.addMultiple(objective, q.entry, c.binary(opMultiply, slot(q.i), slot(q.j)))
	}
	if sumOfSquares {
		p.Residuals = len(residuals)
	}

	outputs := slices.Concat([]slot{objective}, residuals[:p.Residuals], constraints)
	code, values := c.prune(len(p.Variables), outputs)
	p.program = program{code, outputs[0], outputs[1 : 1+p.Residuals], outputs[1+p.Residuals:]}
	p.workspaces.New = func() any {
		workspace := slices.Clone(values)
		return &workspace
	}
	return p, nil
}

func (p *Problem) setBox(m *model) error {
	for i, v := range m.variables.items {
		lower, upper := widen(v.lower.or(m.defaultLower)), widen(v.upper.or(m.defaultUpper))
		start := min(max(v.start.or(m.defaultStart), lower), upper)
		if !(lower <= upper) || math.IsNaN(start) || math.IsInf(start, 0) {
			return atLine(v.line, fmt.Errorf("the variable %s cannot start at %g within the bounds %g and %g",
				p.Variables[i], v.start.or(m.defaultStart), lower, upper))
		}
		p.Start, p.Lower, p.Upper = append(p.Start, start), append(p.Lower, lower), append(p.Upper, upper)
	}
	return nil
}

func widen(bound float64) float64 {
	if math.Abs(bound) >= infinity {
		return math.Copysign(math.Inf(1), bound)
	}
	return bound
}

// sides returns the bounds on the value of a constraint.
func (g *group) sides(defaultRange float64) (lower, upper float64) {
	width := widen(math.Abs(g.width.or(defaultRange)))
	switch g.kind {
	case 'G':
		return 0, width
	case 'L':
		return -width, 0
	}
	return 0, 0
}

const noSlot slot = -1

// group records the value of g. If that is a square, residual is its signed root, and otherwise noSlot.
func (c *compiler) group(g *group) (value, residual slot, err error) {
	argument, err := c.argument(g)
	if err != nil {
		return 0, 0, err
	}
	value, residual = argument, noSlot
	if f := cmp.Or(g.function, c.defaultGroupType); f != nil {
		if len(f.variables) != 1 {
			return 0, 0, atLine(f.line, fmt.Errorf("the group type %q needs one variable, and has %d", f.name, len(f.variables)))
		}
		if value, err = c.groupScope.call(f, &g.use, []slot{argument}); err != nil {
			return 0, 0, err
		}
		if weight := c.squareFactor(f, g) / g.scale; weight > 0 {
			residual = c.binary(opMultiply, c.number(math.Sqrt(weight)), argument)
		}
	}
	return c.binary(opDivide, value, c.number(g.scale)), residual, nil
}

// argument records what the group's function is applied to.
func (c *compiler) argument(g *group) (slot, error) {
	sum := c.number(0)
	for _, t := range g.combines {
		sum = c.addMultiple(sum, t.factor, c.linearValues[t.index])
	}
	for _, t := range g.linear {
		sum = c.addMultiple(sum, t.factor, slot(t.index))
	}
	c.linearValues = append(c.linearValues, sum)
	sum = c.binary(opSubtract, sum, c.number(g.constant.or(c.defaultConstant)))
	for _, t := range g.elements {
		value, err := c.element(t.index)
		if err != nil {
			return 0, err
		}
		sum = c.addMultiple(sum, t.factor, value)
	}
	if c.work > maxOperations {
		return 0, atLine(g.line, errTooManyOperations)
	}
	return sum, nil
}

// element records an element once, however many groups use it.
func (c *compiler) element(index int) (slot, error) {
	if value, ok := c.elementValues[index]; ok {
		return value, nil
	}
	el, name := c.elements.items[index], c.elements.names[index]
	f := cmp.Or(el.function, c.defaultElementType)
	if f == nil {
		return 0, atLine(el.line, fmt.Errorf("the element %q has no type", name))
	}
	arguments := make([]slot, len(f.variables))
	for i, variable := range f.variables {
		bound, ok := el.variables[variable]
		if !ok {
			return 0, atLine(el.line, fmt.Errorf("no V card sets %s in the element %q", variable, name))
		}
		arguments[i] = slot(bound)
	}
	value, err := c.elementScope.call(f, &el.use, arguments)
	c.elementValues[index] = value
	return value, err
}

// squareFactor returns k if the group's function is written as k·α², and
// otherwise 0. It records the function of a fresh α, and follows the products.
func (c *compiler) squareFactor(f *function, g *group) float64 {
	type monomial struct{ factor, degree float64 }
	alpha, first := c.variable(), len(c.code)
	result, err := c.groupScope.call(f, &g.use, []slot{alpha})
	if err != nil {
		return 0
	}
	known := map[slot]monomial{alpha: {1, 1}}
	form := func(s slot) monomial {
		if c.constant[s] {
			return monomial{c.values[s], 0}
		}
		if m, ok := known[s]; ok {
			return m
		}
		return monomial{0, math.NaN()}
	}
	for _, in := range c.code[first:] {
		switch a, b := form(in.a), form(in.b); in.op {
		case opMultiply:
			known[in.target] = monomial{a.factor * b.factor, a.degree + b.degree}
		case opDivide:
			known[in.target] = monomial{a.factor / b.factor, a.degree - b.degree}
		case opNegate:
			known[in.target] = monomial{-a.factor, a.degree}
		}
	}
	if m := form(result); m.degree == 2 {
		return m.factor
	}
	return 0
}
