package sif

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// setParameters writes settings such as "N=40" into the cards marked $-PARAMETER.
func setParameters(data []section, settings []string) error {
	settable := map[string][]*card{}
	var names []string
	for _, s := range data {
		for i := range s.cards {
			if c := &s.cards[i]; c.settable && (c.code == "IE" || c.code == "RE") {
				if settable[c.name] == nil {
					names = append(names, c.name)
				}
				settable[c.name] = append(settable[c.name], c)
			}
		}
	}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		number, err := parseNumber(value)
		switch {
		case value == "" || err != nil:
			return fmt.Errorf("parameter %q: want a name and a number, such as N=40", setting)
		case len(names) == 0:
			return fmt.Errorf("parameter %q: the file has no parameter to set", setting)
		case !slices.Contains(names, name):
			return fmt.Errorf("parameter %q: the file's parameters are %s", setting, strings.Join(names, ", "))
		}
		for _, c := range settable[name] {
			if c.code == "IE" && number != math.Trunc(number) {
				return fmt.Errorf("parameter %q: %s is a whole number", setting, name)
			}
			c.pairs[0].number = value
		}
	}
	return nil
}

// parameters are the named numbers of the data part. Integers and reals have separate names.
type parameters struct {
	integers map[string]int
	reals    map[string]float64
}

func (p *parameters) integer(name string) (int, error) {
	if value, ok := p.integers[name]; ok {
		return value, nil
	}
	if value, err := strconv.ParseInt(name, 10, 32); err == nil {
		return int(value), nil
	}
	return 0, fmt.Errorf("the integer parameter %q has no value", name)
}

func (p *parameters) real(name string) (float64, error) {
	if value, ok := p.reals[name]; ok {
		return value, nil
	}
	return 0, fmt.Errorf("the real parameter %q has no value", name)
}

// expand replaces the indices of an array name by their values: X(I,J) becomes X3,4.
func (p *parameters) expand(name string) (string, error) {
	stem, rest, _ := strings.Cut(name, "(")
	indices, suffix, isArray := strings.Cut(rest, ")")
	if !isArray {
		return name, nil
	}
	expanded := append(make([]byte, 0, 32), stem...)
	for index := range strings.SplitSeq(indices, ",") {
		if index = strings.TrimSpace(index); index == "" {
			continue
		}
		value, err := p.integer(index)
		if err != nil {
			return "", err
		}
		if len(expanded) > len(stem) {
			expanded = append(expanded, ',')
		}
		expanded = strconv.AppendInt(expanded, int64(value), 10)
	}
	return string(append(expanded, suffix...)), nil
}

// arrayReal is real for a name that may have indices.
func (p *parameters) arrayReal(name string) (float64, error) {
	expanded, err := p.expand(name)
	if err == nil {
		var value float64
		if value, err = p.real(expanded); err == nil {
			return value, nil
		}
	}
	if value, ok := p.reals[name]; ok { // a scalar whose name has brackets, such as 1/(N+1)
		return value, nil
	}
	return 0, err
}

// isAssignment reports whether a card with this code sets a parameter.
func isAssignment(code string) bool {
	if len(code) != 2 {
		return false
	}
	operators := ""
	switch code[0] {
	case 'I':
		operators = "ERASMD=+-*/"
	case 'R', 'A':
		operators = "EIASMDF=+-*/("
	}
	return strings.IndexByte(operators, code[1]) >= 0
}

// assign runs a card that sets an integer (I), a real (R) or a real of an array (A).
func (p *parameters) assign(c *card) error {
	value, err := p.compute(c)
	if err != nil {
		return err
	}
	name := c.name
	switch c.code[0] {
	case 'I':
		if !(math.Abs(value) <= math.MaxInt32) {
			return fmt.Errorf("the integer parameter %q would be %g", name, value)
		}
		p.integers[name] = int(value)
		return nil
	case 'A':
		if name, err = p.expand(name); err != nil {
			return err
		}
	}
	if p.reals[name] = value; len(p.reals) > maxParameters {
		return fmt.Errorf("there are more parameters than the limit of %d", maxParameters)
	}
	return nil
}

// compute returns the right-hand side of an assignment. Integers pass through
// float64, which holds them and their truncated quotients exactly.
func (p *parameters) compute(c *card) (float64, error) {
	kind, operator := c.code[0], c.code[1]
	switch operator {
	case 'R':
		kind = 'R'
	case 'I':
		kind = 'I'
	}
	first, number, second := c.pairs[0].name, c.pairs[0].number, c.pairs[1].name
	var a, b float64
	var errA, errB error
	switch operator {
	case 'E':
		return parseNumber(number)
	case '=', 'R', 'I':
		return p.lookUp(kind, first)
	case 'F':
		a, errA = parseNumber(number)
	case '(':
		a, errA = p.lookUp(kind, second)
	case 'A', 'S', 'M', 'D':
		a, errA = parseNumber(number)
		b, errB = p.lookUp(kind, first)
	default:
		a, errA = p.lookUp(kind, first)
		b, errB = p.lookUp(kind, second)
	}
	if err := errors.Join(errA, errB); err != nil {
		return 0, err
	}
	switch operator {
	case 'A', '+':
		return a + b, nil
	case 'S', '-':
		return a - b, nil
	case 'M', '*':
		return a * b, nil
	case 'D', '/':
		return a / b, nil
	}
	function, ok := parameterFunctions[first]
	if !ok {
		return 0, fmt.Errorf("%q is not a function of the format", first)
	}
	return function(a), nil
}

func (p *parameters) lookUp(kind byte, name string) (float64, error) {
	switch kind {
	case 'I':
		value, err := p.integer(name)
		return float64(value), err
	case 'A':
		return p.arrayReal(name)
	}
	return p.real(name)
}

var parameterFunctions = map[string]func(float64) float64{
	"ABS": math.Abs, "SQRT": math.Sqrt, "EXP": math.Exp, "LOG": math.Log, "LOG10": math.Log10,
	"SIN": math.Sin, "COS": math.Cos, "TAN": math.Tan,
	"ARCSIN": math.Asin, "ARCCOS": math.Acos, "ARCTAN": math.Atan,
	"HYPSIN": math.Sinh, "HYPCOS": math.Cosh, "HYPTAN": math.Tanh,
}
