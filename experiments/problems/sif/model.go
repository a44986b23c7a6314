package sif

import "fmt"

// model is what the data part says, with every loop run.
type model struct {
	variables    table[variable]
	groups       table[group]
	elements     table[element]
	elementTypes table[function]
	groupTypes   table[function]
	quadratic    []quadraticTerm

	// The defaults hold wherever a variable, group or element has no value of its own.
	defaultStart, defaultLower, defaultUpper float64
	defaultConstant, defaultRange            float64
	defaultElementType, defaultGroupType     *function

	elementGlobals, groupGlobals []assignment
}

type variable struct {
	line                int // of the last card to bound it, or else of its first mention
	start, lower, upper optional
}

type group struct {
	use
	kind            byte // N for the objective; G, L or E for ≥ 0, ≤ 0 or = 0
	linear          []term
	combines        []term // earlier groups whose linear terms are added, from a D card
	elements        []term
	scale           float64
	constant, width optional // width is the entry in RANGES
}

type element struct {
	use
	variables map[string]int // the problem's variable for each of the type's
}

// use is what a group and an element share: a type, and values for its parameters.
type use struct {
	line       int       // of the first mention
	function   *function // nil for the default type
	parameters map[string]float64
}

// term is a multiple of the variable, element or group with this index.
type term struct {
	index  int
	factor float64
}

// quadraticTerm is the entries (i, j) and (j, i) of H in ½xᵀHx.
type quadraticTerm struct {
	i, j  int
	entry float64
}

type optional struct {
	value float64
	set   bool
}

func some(value float64) optional { return optional{value, true} }

func (o optional) or(otherwise float64) float64 {
	if o.set {
		return o.value
	}
	return otherwise
}

// table holds things of one kind by name, in the order of their first mention.
type table[T any] struct {
	kind    string
	limit   int
	indices map[string]int
	names   []string
	items   []*T
}

func newTable[T any](kind string, limit int) table[T] {
	return table[T]{kind: kind, limit: limit, indices: map[string]int{}}
}

func (t *table[T]) index(name string) (int, error) {
	if i, ok := t.indices[name]; ok {
		return i, nil
	}
	return 0, fmt.Errorf("there is no %s named %q", t.kind, name)
}

func (t *table[T]) find(name string) (*T, error) {
	i, err := t.index(name)
	if err != nil {
		return nil, err
	}
	return t.items[i], nil
}

// declare returns the index of name, which it adds as fresh if it is new.
func (t *table[T]) declare(name string, fresh T) (int, error) {
	if i, ok := t.indices[name]; ok {
		return i, nil
	}
	if name == "" {
		return 0, fmt.Errorf("the %s has no name", t.kind)
	}
	if len(t.items) == t.limit {
		return 0, fmt.Errorf("there are more %ss than the limit of %d", t.kind, t.limit)
	}
	item := fresh
	t.indices[name] = len(t.items)
	t.names, t.items = append(t.names, name), append(t.items, &item)
	return len(t.items) - 1, nil
}
