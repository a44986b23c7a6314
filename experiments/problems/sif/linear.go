package sif

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// This file reads the sections that SIF shares with the MPS format of linear programming.

func (r *dataReader) variable(e entry) error {
	index, err := r.variables.declare(e.name, variable{line: e.line})
	if err != nil {
		return err
	}
	for _, it := range e.items {
		g, err := r.groups.find(it.name)
		switch {
		case err == nil:
			g.linear = append(g.linear, term{index, it.value})
		case it.name == scaleName: // advice to a solver, which changes no value in CUTEst
		case isIntegerMark(it.name):
		default:
			return err
		}
	}
	return nil
}

func isIntegerMark(name string) bool {
	name = strings.Trim(name, "'")
	return name == "INTEGER" || name == "ZERO-ONE"
}

func (r *dataReader) group(e entry) error {
	index, err := r.groups.declare(e.name, group{use: use{line: e.line}, kind: e.code[len(e.code)-1], scale: 1})
	if err != nil {
		return err
	}
	g := r.groups.items[index]
	for _, it := range e.items {
		switch {
		case e.code[0] == 'D':
			err = r.addMultiple(index, it)
		case it.name == scaleName && it.value == 0:
			err = errors.New("a group cannot have a scale of 0")
		case it.name == scaleName:
			g.scale = it.value
		default:
			t := term{factor: it.value}
			t.index, err = r.variables.index(it.name)
			g.linear = append(g.linear, t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addMultiple notes that the target group takes a multiple of another group's linear terms.
// Those may be yet to come, if VARIABLES follows GROUPS.
func (r *dataReader) addMultiple(target int, it item) error {
	index, err := r.groups.index(it.name)
	if err != nil {
		return err
	}
	if index >= target {
		return fmt.Errorf("a D card combines earlier groups, and %q is not one", it.name)
	}
	g := r.groups.items[target]
	g.combines = append(g.combines, term{index, it.value})
	return nil
}

func (r *dataReader) constant(_ string, it item) error {
	if it.name == defaultName {
		r.defaultConstant = it.value
		return nil
	}
	g, err := r.groups.find(it.name)
	if err == nil {
		g.constant = some(it.value)
	}
	return err
}

func (r *dataReader) width(_ string, it item) error {
	if it.name == defaultName {
		r.defaultRange = it.value
		return nil
	}
	g, err := r.groups.find(it.name)
	if err == nil {
		g.width = some(it.value)
	}
	return err
}

func (r *dataReader) bound(code string, it item) error {
	var lower, upper optional
	switch code {
	case "LO", "L":
		lower = some(it.value)
	case "UP", "U":
		upper = some(it.value)
	case "FX", "X":
		lower, upper = some(it.value), some(it.value)
	case "FR", "R":
		lower, upper = some(math.Inf(-1)), some(math.Inf(1))
	case "MI", "M":
		lower = some(math.Inf(-1))
	case "PL", "P":
		upper = some(math.Inf(1))
	}
	if it.name == defaultName {
		r.defaultLower, r.defaultUpper = lower.or(r.defaultLower), upper.or(r.defaultUpper)
		return nil
	}
	v, err := r.variables.find(it.name)
	if err != nil {
		return err
	}
	v.line = it.line
	// For the sake of MPS files, under the first defaults MI alone, or UP 0 alone, means x ≤ 0.
	if r.defaultLower == 0 && math.IsInf(r.defaultUpper, 1) && !v.lower.set && !v.upper.set {
		if code == "MI" || code == "M" || !lower.set && upper == some(0) {
			lower, upper = some(math.Inf(-1)), some(0)
		}
	}
	if lower.set {
		v.lower = lower
	}
	if upper.set {
		v.upper = upper
	}
	return nil
}

// start reads starting values, and skips those of Lagrange multipliers, which go by their groups' names.
func (r *dataReader) start(code string, it item) error {
	if code == "M" {
		return nil
	}
	if it.name == defaultName {
		r.defaultStart = it.value
		return nil
	}
	v, err := r.variables.find(it.name)
	if err == nil {
		v.start = some(it.value)
	} else if _, isGroup := r.groups.indices[it.name]; isGroup {
		return nil
	}
	return err
}

func (r *dataReader) quadraticEntry(e entry) error {
	i, err := r.variables.index(e.name)
	if err != nil {
		return err
	}
	for _, it := range e.items {
		j, err := r.variables.index(it.name)
		if err != nil {
			return err
		}
		r.quadratic = append(r.quadratic, quadraticTerm{i, j, it.value})
	}
	return nil
}
