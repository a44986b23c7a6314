package sif

import (
	"fmt"
	"slices"
	"strings"
)

// This file reads the sections that declare and use element and group types.
// Names within a type are Fortran's, so their case does not count.

func (r *dataReader) elementType(c *card) error {
	return r.declareNames(&r.elementTypes, c, "EV", "IV", "EP")
}

func (r *dataReader) groupType(c *card) error {
	return r.declareNames(&r.groupTypes, c, "GV", "GP")
}

func (r *dataReader) declareNames(types *table[function], c *card, codes ...string) error {
	if !slices.Contains(codes, c.code) {
		return unknownCode(c, r.keyword)
	}
	index, err := types.declare(c.name, function{name: c.name, line: c.line})
	if err != nil {
		return err
	}
	f := types.items[index]
	for _, p := range c.pairs {
		name := strings.ToUpper(p.name)
		switch {
		case name == "":
		case c.code == "IV":
			f.internals = append(f.internals, name)
		case c.code[1] == 'V':
			f.variables = append(f.variables, name)
		default:
			f.parameters = append(f.parameters, name)
		}
	}
	if len(f.variables)+len(f.internals)+len(f.parameters) > maxNames {
		return fmt.Errorf("the type %q has more names than the limit of %d", f.name, maxNames)
	}
	return nil
}

func (r *dataReader) elementUse(c *card) error {
	name, err := r.nameOn(c, c.name)
	if err != nil {
		return err
	}
	code := plainCode(c.code)
	if code == "T" && name == defaultName {
		r.defaultElementType, err = r.elementTypes.find(c.pairs[0].name)
		return err
	}
	index, err := r.elements.declare(name, element{use: use{line: c.line}})
	if err != nil {
		return err
	}
	el := r.elements.items[index]
	switch code {
	case "T":
		el.function, err = r.elementTypes.find(c.pairs[0].name)
		return err
	case "V":
		return r.bindVariable(el, c)
	case "P":
		e, err := r.entry(c)
		el.setParameters(e.items)
		return err
	}
	return unknownCode(c, r.keyword)
}

// bindVariable gives an element one of the problem's variables, which may be new.
func (r *dataReader) bindVariable(el *element, c *card) error {
	name, err := r.nameOn(c, c.pairs[1].name)
	if err != nil {
		return err
	}
	if el.variables == nil {
		el.variables = map[string]int{}
	}
	el.variables[strings.ToUpper(c.pairs[0].name)], err = r.variables.declare(name, variable{line: c.line})
	return err
}

func (r *dataReader) groupUse(e entry) (err error) {
	var groupType *function
	if e.code == "T" {
		if len(e.items) == 0 {
			return fmt.Errorf("the card gives %q no type", e.name)
		}
		if groupType, err = r.groupTypes.find(e.items[0].name); err != nil {
			return err
		}
		if e.name == defaultName {
			r.defaultGroupType = groupType
			return nil
		}
	}
	g, err := r.groups.find(e.name)
	if err != nil {
		return err
	}
	switch e.code {
	case "T":
		g.function = groupType
	case "P":
		g.setParameters(e.items)
	case "E":
		for _, it := range e.items {
			index, err := r.elements.index(it.name)
			if err != nil {
				return err
			}
			g.elements = append(g.elements, term{index, it.or(1)})
		}
	}
	return nil
}

func (u *use) setParameters(items []item) {
	if u.parameters == nil {
		u.parameters = map[string]float64{}
	}
	for _, it := range items {
		u.parameters[strings.ToUpper(it.name)] = it.value
	}
}
