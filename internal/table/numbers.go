package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	numeric          = regexp.MustCompile(`^[-+−]?[.,]?\d[\d.,]*([eEdD][-+−]?\d+)?$`)
	commaInThousands = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(,\d{3})+$`)
	pointInThousands = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(\.\d{3})+$`)
)

// LooksNumeric reports whether a cell is meant as a number, in any style.
func LooksNumeric(cell string) bool { return numeric.MatchString(cell) }

// Style is how a table writes its numbers.
type Style struct{ decimalComma bool }

// Style works out the decimal mark from the given columns. It refuses a table in
// which every mark might as well separate thousands.
func (t *Table) Style(columns []int) (Style, error) {
	// Semicolons are the separator of the countries that write 1.200 for 1200.
	decimalComma := t.separator == ';'
	var doubt error
	for row, err := range t.Rows() {
		if err != nil {
			return Style{}, err
		}
		for _, column := range columns {
			cell := row.Cell(column)
			switch {
			case t.separator == ';' && pointInThousands.MatchString(cell):
				if doubt == nil {
					doubt = fmt.Errorf("line %d, column %d: %q is ambiguous among semicolons, where a point often marks thousands; "+
						"write %s, or %s for a fraction", row.Line, column+1, cell,
						strings.ReplaceAll(cell, ".", ""), strings.Replace(cell, ".", ",", 1))
				}
			case strings.Contains(cell, ".") && LooksNumeric(cell):
				return Style{}, nil
			case strings.Contains(cell, ",") && !commaInThousands.MatchString(cell):
				decimalComma = true
			}
		}
	}
	return Style{decimalComma}, doubt
}

// Plain rewrites a number as Go writes it. Any other text stays as it is.
func (s Style) Plain(cell string) string {
	cell = strings.ReplaceAll(cell, "−", "-")
	if s.decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	if strings.ContainsAny(cell, "dD") && LooksNumeric(cell) {
		cell = strings.Replace(strings.ToLower(cell), "d", "e", 1)
	}
	return cell
}

// Number reads a cell. One that is too large is an infinity.
func (s Style) Number(cell string) (float64, error) {
	value, err := strconv.ParseFloat(s.Plain(cell), 64)
	if errors.Is(err, strconv.ErrRange) {
		return value, nil
	}
	return value, err
}
