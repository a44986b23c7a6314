package sif

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Reserved names.
const (
	defaultName = "'DEFAULT'"
	scaleName   = "'SCALE'"
)

// dataReader builds a model from the sections of the data part.
type dataReader struct {
	interpreter
	model
	// vectors has the first name of a vector in each section. A file may offer
	// several starts, say, and the first is the problem's.
	vectors map[string]string
	keyword string // of the section being read
}

// entry is a card whose array names are expanded and whose numbers are read.
type entry struct {
	line  int
	code  string // without the X or Z that marks an array card
	name  string
	items []item // from fields 3 and 4, then 5 and 6
}

type item struct {
	line int
	name string
	optional
}

func readData(sections []section) (*model, error) {
	r := &dataReader{
		interpreter: interpreter{parameters: parameters{map[string]int{}, map[string]float64{}}},
		model: model{
			variables:    newTable[variable]("variable", maxVariables),
			groups:       newTable[group]("group", maxParts),
			elements:     newTable[element]("element", maxParts),
			elementTypes: newTable[function]("element type", maxParts),
			groupTypes:   newTable[function]("group type", maxParts),
			defaultUpper: math.Inf(1),
			defaultRange: math.Inf(1),
		},
		vectors: map[string]string{},
	}
	// Where no code is needed, some files repeat one from another section.
	uncoded := []string{"", "N", "G", "L", "E", "V"}
	readers := map[string]func(*card) error{
		"NAME":         skipUncoded(func(c *card) error { return unknownCode(c, "NAME") }),
		"VARIABLES":    r.entries(r.variable, uncoded...),
		"GROUPS":       r.entries(r.group, "N", "G", "L", "E", "DN", "DG", "DL", "DE"),
		"CONSTANTS":    r.entries(r.firstVector(r.constant), uncoded...),
		"RANGES":       r.entries(r.firstVector(r.width), uncoded...),
		"BOUNDS":       r.entries(r.firstVector(r.bound), "LO", "UP", "FX", "FR", "MI", "PL", "L", "U", "X", "R", "M", "P"),
		"START POINT":  r.entries(r.firstVector(r.start), "", "V", "M"),
		"QUADRATIC":    r.entries(r.quadraticEntry, uncoded...),
		"ELEMENT TYPE": skipUncoded(r.elementType),
		"ELEMENT USES": skipUncoded(r.elementUse),
		"GROUP TYPE":   skipUncoded(r.groupType),
		"GROUP USES":   skipUncoded(r.entries(r.groupUse, "T", "E", "P")),
		"OBJECT BOUND": func(*card) error { return nil },
	}
	for _, s := range sections {
		read, ok := readers[s.keyword]
		if !ok {
			return nil, atLine(s.line, fmt.Errorf("%s cannot come before the first ENDATA", s.keyword))
		}
		steps, err := nest(s.cards)
		if err != nil {
			return nil, err
		}
		r.keyword = s.keyword
		if err := r.run(steps, read); err != nil {
			return nil, err
		}
	}
	if len(r.variables.items) == 0 {
		return nil, atLine(sections[0].line, errors.New("the problem has no variables"))
	}
	return &r.model, nil
}

// skipUncoded passes over a card without a code where all cards need one, as
// S2MPJ does. Some files have comments there that lack their *.
func skipUncoded(read func(*card) error) func(*card) error {
	return func(c *card) error {
		if c.code == "" {
			return nil
		}
		return read(c)
	}
}

func unknownCode(c *card, keyword string) error {
	return fmt.Errorf("the code %q has no meaning after %s", c.code, keyword)
}

// entries turns a reader of entries with these codes into a reader of cards.
func (r *dataReader) entries(read func(entry) error, codes ...string) func(*card) error {
	return func(c *card) error {
		if !slices.Contains(codes, plainCode(c.code)) {
			return unknownCode(c, r.keyword)
		}
		e, err := r.entry(c)
		if err != nil {
			return err
		}
		return read(e)
	}
}

func isArrayCode(code string) bool { return code != "" && (code[0] == 'X' || code[0] == 'Z') }

func plainCode(code string) string {
	if isArrayCode(code) {
		return code[1:]
	}
	return code
}

// nameOn returns a name as the card means it: expanded on an array card, and otherwise as written.
func (r *dataReader) nameOn(c *card, name string) (string, error) {
	if isArrayCode(c.code) {
		return r.expand(name)
	}
	return name, nil
}

func (r *dataReader) entry(c *card) (e entry, err error) {
	e = entry{line: c.line, code: plainCode(c.code)}
	if e.name, err = r.nameOn(c, c.name); err != nil {
		return e, err
	}
	pairs := c.pairs[:]
	fromParameter := strings.HasPrefix(c.code, "Z") // which field 5 names
	if fromParameter || r.keyword == "BOUNDS" || e.code == "T" {
		pairs = pairs[:1]
	}
	for _, p := range pairs {
		if p.name == "" {
			continue
		}
		it := item{line: c.line}
		if it.name, err = r.nameOn(c, p.name); err != nil {
			return e, err
		}
		if fromParameter && c.pairs[1].name != "" {
			it.set = true
			it.value, err = r.arrayReal(c.pairs[1].name)
		} else {
			it.set = p.number != ""
			it.value, err = parseNumber(p.number)
		}
		if err != nil {
			return e, err
		}
		e.items = append(e.items, it)
	}
	return e, nil
}

// firstVector reads the items of the section's first vector, and skips the other vectors.
func (r *dataReader) firstVector(read func(code string, it item) error) func(entry) error {
	return func(e entry) error {
		if _, ok := r.vectors[r.keyword]; !ok {
			r.vectors[r.keyword] = e.name
		}
		if r.vectors[r.keyword] != e.name {
			return nil
		}
		for _, it := range e.items {
			if err := read(e.code, it); err != nil {
				return err
			}
		}
		return nil
	}
}
