package sif

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// card is a line of data, cut into the format's fields.
type card struct {
	line     int
	code     string // field 1
	name     string // field 2
	pairs    [2]pair
	formula  string // field 7, which overlays fields 4 to 6
	settable bool   // marked $-PARAMETER
}

// pair is fields 3 and 4, or fields 5 and 6.
type pair struct{ name, number string }

// section is an indicator card, under its usual keyword, and the cards that follow it.
type section struct {
	line    int
	keyword string
	cards   []card
}

// parts are the three parts of a file, each of which ends with ENDATA.
type parts struct {
	name                   string
	data, elements, groups []section
}

// keywords maps each indicator to the first of its synonyms.
var keywords = map[string]string{
	"NAME": "NAME", "ENDATA": "ENDATA", "FREE FORMAT": "FREE FORMAT", "FIXED FORMAT": "FIXED FORMAT",
	"GROUPS": "GROUPS", "ROWS": "GROUPS", "CONSTRAINTS": "GROUPS",
	"VARIABLES": "VARIABLES", "COLUMNS": "VARIABLES",
	"CONSTANTS": "CONSTANTS", "RHS": "CONSTANTS", "RHS'": "CONSTANTS",
	"RANGES": "RANGES", "BOUNDS": "BOUNDS", "START POINT": "START POINT",
	"QUADRATIC": "QUADRATIC", "HESSIAN": "QUADRATIC", "QUADS": "QUADRATIC", "QUADOBJ": "QUADRATIC", "QSECTION": "QUADRATIC",
	"ELEMENT TYPE": "ELEMENT TYPE", "ELEMENT USES": "ELEMENT USES",
	"GROUP TYPE": "GROUP TYPE", "GROUP USES": "GROUP USES", "OBJECT BOUND": "OBJECT BOUND",
	"ELEMENTS": "ELEMENTS", "TEMPORARIES": "TEMPORARIES", "GLOBALS": "GLOBALS", "INDIVIDUALS": "INDIVIDUALS",
}

// indicator returns the keyword that text starts with, or "", and the rest of text.
func indicator(text string) (keyword, rest string) {
	const longest = 12
	for end := min(len(text), longest); end > 0; end-- {
		if end == longest || end == len(text) || text[end] == ' ' {
			if keyword, ok := keywords[text[:end]]; ok {
				return keyword, text[end:]
			}
		}
	}
	return "", text
}

// atLine gives an error its place in the file.
func atLine(line int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", line, err)
}

// splitter sorts the lines of a file into parts and sections.
type splitter struct {
	parts
	open *[]section // the part being read; nil between parts
	free bool
	line int
}

func splitParts(text string) (parts, error) {
	var s splitter
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		s.line++
		line = strings.TrimRight(line, " \t\r\n")
		if line == "" || line[0] == '*' {
			continue
		}
		read := s.fixedLine
		if s.free {
			read = s.freeLine
		}
		if err := read(line); err != nil {
			return parts{}, atLine(s.line, err)
		}
	}
	switch {
	case s.data == nil:
		return parts{}, errors.New("there is no NAME card, so this is not a SIF file")
	case s.open != nil:
		return parts{}, atLine(s.line, errors.New("the file ends without ENDATA"))
	}
	return s.parts, nil
}

func (s *splitter) fixedLine(line string) error {
	keyword, rest := indicator(line)
	switch {
	case s.open == nil:
		return s.beginPart(keyword, rest)
	case keyword != "":
		s.beginSection(keyword)
		return nil
	case strings.HasPrefix(strings.TrimSpace(line), "$"), strings.HasPrefix(line, " *"), line == "\x1a":
		return nil // a comment out of its column, or the end-of-file mark of DOS
	case strings.Contains(strings.SplitN(line[:min(len(line), 24)], "$", 2)[0], "\t"):
		return errors.New("a tab hides which columns the fields are in; use spaces")
	case line[0] != ' ':
		return fmt.Errorf("%.20q starts in column 1 but is not the name of a section", line)
	}
	s.add(fixedCard(strings.ReplaceAll(line, "\t", " ")))
	return nil
}

func (s *splitter) beginPart(keyword, rest string) error {
	switch {
	case s.data == nil && keyword == "NAME":
		s.name, _, _ = strings.Cut(strings.TrimSpace(rest), " ")
		s.open = &s.data
	case s.data == nil:
		return errors.New("a SIF file starts with a NAME card")
	case keyword == "ELEMENTS" && s.elements == nil:
		s.open = &s.elements
	case keyword == "GROUPS" && s.groups == nil:
		s.open = &s.groups
	case keyword == "":
		return nil // Fortran routines may follow; a file that calls one is refused there
	default:
		return fmt.Errorf("%s cannot follow ENDATA here", keyword)
	}
	s.beginSection("NAME")
	return nil
}

func (s *splitter) beginSection(keyword string) {
	switch keyword {
	case "ENDATA":
		s.open, s.free = nil, false
	case "FREE FORMAT", "FIXED FORMAT":
		s.free = keyword == "FREE FORMAT"
	default:
		*s.open = append(*s.open, section{line: s.line, keyword: keyword})
	}
}

func (s *splitter) add(c card) {
	c.line = s.line
	last := &(*s.open)[len(*s.open)-1]
	last.cards = append(last.cards, c)
}

func fixedCard(line string) card {
	c := card{settable: strings.Contains(line, "$-PARAMETER")}
	// A word that starts with $ begins a comment.
	for i := 1; i < len(line); i++ {
		if line[i] == '$' && (i == 14 || i == 39 || line[i-1] == ' ') {
			line = line[:i]
		}
	}
	columns := func(first, last int) string {
		return strings.TrimSpace(line[min(first-1, len(line)):min(last, len(line))])
	}
	c.code, c.name, c.formula = columns(2, 3), columns(5, 14), columns(25, 65)
	c.pairs = [2]pair{{columns(15, 24), columns(25, 36)}, {columns(40, 49), columns(50, 61)}}
	return c
}

// freeLine reads cards in the free format: blanks part the fields, _ is an
// empty field, ; starts another card and $ a comment.
func (s *splitter) freeLine(line string) error {
	line, comment, _ := strings.Cut(line, "$")
	for text := range strings.SplitSeq(line, ";") {
		text = strings.TrimSpace(text)
		if text == "" || s.open == nil {
			continue
		}
		if keyword, _ := indicator(text); keyword != "" {
			s.beginSection(keyword)
			continue
		}
		var f [6]string
		widths := [...]int{2, 10, 10, 41, 10, 12}
		words := strings.Fields(strings.ReplaceAll(text, "_", " _ "))
		if len(words) > len(f) {
			return fmt.Errorf("a card has %d fields at most, and %.20q has %d", len(f), text, len(words))
		}
		for i, word := range words {
			if f[i] = strings.Trim(word, "_"); len(f[i]) > widths[i] {
				return fmt.Errorf("%.20q is longer than the %d characters of field %d", word, widths[i], i+1)
			}
		}
		s.add(card{code: f[0], name: f[1], pairs: [2]pair{{f[2], f[3]}, {f[4], f[5]}}, formula: f[3],
			settable: strings.HasPrefix(comment, "-PARAMETER")})
	}
	return nil
}

// parseNumber reads a field as Fortran does: blanks are skipped, an empty
// field is 0, and the exponent follows E, D or just its sign.
func parseNumber(field string) (float64, error) {
	if field == "" {
		return 0, nil
	}
	text := strings.ReplaceAll(strings.ToUpper(strings.ReplaceAll(field, " ", "")), "D", "E")
	if sign := strings.LastIndexAny(text, "+-"); sign > 0 && !strings.Contains(text, "E") {
		text = text[:sign] + "E" + text[sign:]
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(value, 0) || strings.ContainsAny(text, "NX_") {
		return 0, fmt.Errorf("%q is not a number", field)
	}
	return value, nil
}
