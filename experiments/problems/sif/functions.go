package sif

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// function is an element type or a group type.
type function struct {
	name                             string
	line                             int
	variables, internals, parameters []string

	// transformation has the terms of each internal variable, as multiples of variables.
	transformation map[string][]term
	body           []assignment
	result         *assignment // the F card
}

// assignment is a Fortran statement: name = expression, perhaps only if a
// logical variable is true (an I card) or false (an E card).
type assignment struct {
	line       int
	name       string
	integer    bool // name is declared so
	expression *expression
	condition  string
	when       bool
}

// functionReader reads the ELEMENTS or the GROUPS part into the types that the data part declared.
type functionReader struct {
	types    *table[function]
	current  *function
	integers map[string]bool
	globals  []assignment
}

// readFunctions returns the part's GLOBALS.
func readFunctions(sections []section, types *table[function]) ([]assignment, error) {
	r := functionReader{types: types, integers: map[string]bool{}}
	readers := map[string]func(*card) error{
		"NAME":        func(*card) error { return nil }, // some files repeat their declarations here
		"TEMPORARIES": r.temporary,
		"GLOBALS":     r.global,
		"INDIVIDUALS": r.individual,
	}
	for _, s := range sections {
		read, ok := readers[s.keyword]
		if !ok {
			return nil, atLine(s.line, fmt.Errorf("%s cannot come after the first ENDATA", s.keyword))
		}
		cards, err := joinContinuations(s.cards)
		if err != nil {
			return nil, err
		}
		for _, c := range cards {
			if err := read(&c); err != nil {
				return nil, atLine(c.line, err)
			}
		}
	}
	return r.globals, nil
}

// joinContinuations appends the formula of each card such as F+ to that of the card before.
func joinContinuations(cards []card) ([]card, error) {
	var joined []card
	continuations := 0
	for _, c := range cards {
		code, continues := strings.CutSuffix(c.code, "+")
		if !continues || code == "R" { // R+ is one more R card
			c.code, continuations = code, 0
			joined = append(joined, c)
			continue
		}
		if len(joined) == 0 || joined[len(joined)-1].code != code {
			return nil, atLine(c.line, fmt.Errorf("%s must follow a card with the code %s", c.code, code))
		}
		if continuations++; continuations > maxContinuations {
			return nil, atLine(c.line, fmt.Errorf("an expression has more continuation cards than the limit of %d", maxContinuations))
		}
		joined[len(joined)-1].formula += c.formula
	}
	return joined, nil
}

func (r *functionReader) temporary(c *card) error {
	switch c.code {
	case "I":
		r.integers[strings.ToUpper(c.name)] = true
	case "R", "L", "M":
	case "F":
		if _, ok := intrinsics[strings.ToUpper(c.name)]; !ok {
			return fmt.Errorf("%s is an external Fortran routine, which this reader cannot run", c.name)
		}
	default:
		return unknownCode(c, "TEMPORARIES")
	}
	return nil
}

func (r *functionReader) global(c *card) error {
	if c.code != "A" && c.code != "I" && c.code != "E" {
		return unknownCode(c, "GLOBALS")
	}
	a, err := r.assignment(c)
	r.globals = append(r.globals, a)
	return err
}

func (r *functionReader) individual(c *card) (err error) {
	if c.code == "T" {
		r.current, err = r.types.find(c.name)
		return err
	}
	f := r.current
	if f == nil {
		return errors.New("a T card must first say which type is meant")
	}
	switch c.code {
	case "R":
		return f.transform(c)
	case "G", "H":
		return nil
	case "A", "I", "E", "F":
		if f.result != nil { // what follows the value serves the derivatives
			return nil
		}
		a, err := r.assignment(c)
		if c.code == "F" {
			f.result = &a
		} else {
			f.body = append(f.body, a)
		}
		return err
	}
	return unknownCode(c, "INDIVIDUALS")
}

func (r *functionReader) assignment(c *card) (a assignment, err error) {
	a = assignment{line: c.line, name: strings.ToUpper(c.name)}
	if c.code == "I" || c.code == "E" {
		a.name, a.condition, a.when = strings.ToUpper(c.pairs[0].name), a.name, c.code == "I"
	}
	a.integer = r.integers[a.name]
	a.expression, err = parseExpression(c.formula)
	return a, err
}

// transform reads an R card, which adds multiples of variables to an internal variable.
func (f *function) transform(c *card) error {
	internal := strings.ToUpper(c.name)
	if !slices.Contains(f.internals, internal) {
		return fmt.Errorf("the type %q has no internal variable %q", f.name, c.name)
	}
	if f.transformation == nil {
		f.transformation = map[string][]term{}
	}
	for _, p := range c.pairs {
		if p.name == "" {
			continue
		}
		index := slices.Index(f.variables, strings.ToUpper(p.name))
		if index < 0 {
			return fmt.Errorf("the type %q has no variable %q", f.name, p.name)
		}
		factor, err := parseNumber(p.number)
		if err != nil {
			return err
		}
		f.transformation[internal] = append(f.transformation[internal], term{index, factor})
	}
	return nil
}
