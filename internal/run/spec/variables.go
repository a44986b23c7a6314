package spec

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/buplab/buplab/internal/option"
)

// maxDim keeps a mistyped dim from filling the memory before the library refuses it.
const maxDim = 2000

// Dimension returns the number of variables that x0, dim and names ask for, or zero.
func (r *Run) Dimension() (int, error) {
	switch {
	case r.given("dim") && (r.dim < 1 || r.dim > maxDim):
		return 0, r.faultf("dim", " must be from 1 to %d, not %d", maxDim, r.dim)
	case r.given("dim") && len(r.x0) > 1 && len(r.x0) != r.dim:
		return 0, r.faultf("dim", " is %d, but %s has %d numbers", r.dim, r.called("x0"), len(r.x0))
	case len(r.x0) > maxDim:
		return 0, r.faultf("x0", " has %d variables, but the limit is %d", len(r.x0), maxDim)
	case len(r.x0) > 1:
		return len(r.x0), nil
	}
	return cmp.Or(r.dim, len(r.names), len(r.x0)), nil
}

// spread lets a single number stand for all n variables.
func spread(v []float64, n int) []float64 {
	if len(v) == 1 {
		return slices.Repeat(v, n)
	}
	return v
}

// orElse returns v, unless the user has not given it.
func orElse[T any](v, fallback []T) []T {
	if v == nil {
		return fallback
	}
	return v
}

// Labels returns names, or x1, x2, ... for n variables that have none.
func Labels(names []string, n int) []string {
	if names != nil {
		return names
	}
	for i := range n {
		names = append(names, "x"+strconv.Itoa(i+1))
	}
	return names
}

var (
	// A name begins as no number and no spreadsheet's formula does.
	validName      = regexp.MustCompile(`^[\pL_][^{},]*$`)
	positionalName = regexp.MustCompile(`^[xX]\d+$`)
)

func (r *Run) checkNames(n int) error {
	if r.names != nil && len(r.names) != n {
		return r.faultf("names", ": %d variables are named, but the start has %d", len(r.names), n)
	}
	for i, name := range r.names {
		switch {
		case !validName.MatchString(name) || strings.ContainsFunc(name, unicode.IsControl):
			return r.variableFault(i, "names", fmt.Errorf("a variable's name must begin with a letter, and hold no comma or brace; %q does not do", name))
		case slices.Contains(r.names[:i], name):
			return r.variableFault(i, "names", fmt.Errorf("two variables are named %q", name))
		}
	}
	return nil
}

// byPosition returns the variable that a word such as x3 means, or -1. It means
// none where names of that form could be counted otherwise.
func byPosition(word string, names []string) int {
	if !positionalName.MatchString(word) {
		return -1
	}
	for i, name := range names {
		if positionalName.MatchString(name) && name[1:] != strconv.Itoa(i+1) {
			return -1
		}
	}
	if position, err := strconv.Atoi(word[1:]); err == nil && position <= len(names) {
		return position - 1
	}
	return -1
}

// logVariables returns the variables of the key log, counted from 0.
func (r *Run) logVariables(labels []string) (variables []int, err error) {
	for _, item := range r.log {
		i := slices.Index(labels, item)
		if position, err := strconv.Atoi(item); err == nil {
			if i = position - 1; i < 0 || i >= len(labels) {
				return nil, r.faultf("log", " counts variables from 1 to %d, so %d is none of them", len(labels), position)
			}
		} else if i < 0 {
			if i = byPosition(item, labels); i < 0 {
				return nil, r.faultf("log", ": %w", option.Unknown("variable", item, labels))
			}
		}
		variables = append(variables, i)
	}
	return slices.Compact(slices.Sorted(slices.Values(variables))), nil
}
