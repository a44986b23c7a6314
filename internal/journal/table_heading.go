package journal

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/buplab/buplab/internal/table"
)

// These match a column's name in its plain form.
var (
	valueName = regexp.MustCompile(`^(f|fx|fval|value|obj|objective|objectivevalue|cost|loss)$`)
	// logName is of what people note beside an evaluation.
	logName = regexp.MustCompile(`^(no|id|index|run|trial|eval|evaluation|iter|iteration|` +
		`seconds|secs|elapsed|runtime|walltime|cputime|date|timestamp|kind|status|notes?|comments?)$`)
	traceName    = regexp.MustCompile(`^(bestf|radius|ratio|lambdamin|kappageo|priorerror|violation|bestviolation|trust|errorratio)$`)
	numberedName = regexp.MustCompile(`^(\D+)(\d{1,7})$`)

	infinity    = regexp.MustCompile(`(?i)^[-+]?inf(inity)?$`)
	unit        = regexp.MustCompile(`\s*(\(.*\pL.*\)|\[.*\pL.*\])$`)
	punctuation = regexp.MustCompile(`[\s_.()\[\]]`)
)

// plainName makes "Cost (USD)" cost, and "x[1]" x1.
func plainName(name string) string {
	if bare := unit.ReplaceAllString(name, ""); bare != "" && name != "f(x)" {
		name = bare
	}
	return strings.ToLower(punctuation.ReplaceAllString(name, ""))
}

// heading is a table's header, as a guide to its columns.
type heading struct {
	table     *table.Table
	plain     []string         // each column's name
	columnsOf map[string][]int // by plain name
	wordsOnly []bool
}

func newHeading(t *table.Table) heading {
	h := heading{table: t, columnsOf: map[string][]int{}, wordsOnly: wordColumns(t)}
	for column, name := range t.Header.Cells {
		name = plainName(name)
		h.plain, h.columnsOf[name] = append(h.plain, name), append(h.columnsOf[name], column)
	}
	return h
}

// named lists the columns but those with no name, under which pandas and R save row numbers.
func (h heading) named() []int {
	return where(upTo(len(h.plain)), func(column int) bool { return h.table.Header.Cells[column] != "" })
}

func (h heading) isValue(column int) bool { return valueName.MatchString(h.plain[column]) }

// isLog reports whether a column looks like a note on the evaluation, and no part of it.
func (h heading) isLog(column int) bool {
	name := h.plain[column]
	return h.wordsOnly[column] || logName.MatchString(name) || traceName.MatchString(name) && h.columnsOf["bestf"] != nil ||
		name == "time" && slices.ContainsFunc(upTo(column), h.isValue) // before the value, time may be a variable
}

// wordColumns marks the columns that hold words and never a digit.
func wordColumns(t *table.Table) []bool {
	words, digits := make([]bool, t.Width), make([]bool, t.Width)
	for row, err := range t.Rows() {
		if err != nil {
			break // reading the rows reports it
		}
		for column, cell := range row.Cells[:min(len(row.Cells), t.Width)] {
			digits[column] = digits[column] || strings.ContainsFunc(cell, unicode.IsDigit)
			words[column] = !digits[column] && (words[column] || cell != "" && !failedCell.MatchString(cell) && !infinity.MatchString(cell))
		}
	}
	return words
}

// find returns the columns of the names that the header has, and the first name
// that it lacks. Letter case and units count only where they tell columns apart.
func (h heading) find(names []string) (columns []int, missing string, err error) {
	for _, name := range names {
		alike := h.columnsOf[plainName(name)]
		matches := where(alike, func(column int) bool { return h.table.Header.Cells[column] == name })
		if len(matches) == 0 {
			matches = where(alike, func(column int) bool {
				return !slices.Contains(names, h.table.Header.Cells[column]) && !slices.Contains(columns, column)
			})
		}
		switch {
		case len(matches) > 1:
			return nil, "", h.faultf("two columns are named %q", name)
		case len(matches) == 1:
			columns = append(columns, matches[0])
		case missing == "":
			missing = name
		}
	}
	return columns, missing, nil
}

// numbered returns the columns x1, x2, … or x0, x1, …, as far as they go.
func (h heading) numbered() ([]int, error) {
	var columns []int
	first := 1
	if h.columnsOf["x0"] != nil {
		first = 0
	}
	for {
		name := "x" + strconv.Itoa(first+len(columns))
		switch matches := h.columnsOf[name]; len(matches) {
		case 0:
			return columns, nil
		case 1:
			columns = append(columns, matches[0])
		default:
			return nil, h.faultf("two columns are named %q", name)
		}
	}
}

// byNumber puts columns such as r2, r1 in order. Each stem keeps the places that it has.
func (h heading) byNumber(columns []int) []int {
	type member struct{ column, number int }
	places, members := map[string][]int{}, map[string][]member{}
	for place, column := range columns {
		if match := numberedName.FindStringSubmatch(h.plain[column]); match != nil {
			number, _ := strconv.Atoi(match[2])
			places[match[1]], members[match[1]] = append(places[match[1]], place), append(members[match[1]], member{column, number})
		}
	}
	ordered := slices.Clone(columns)
	for stem, family := range members {
		slices.SortStableFunc(family, func(a, b member) int { return a.number - b.number })
		for i, m := range family {
			ordered[places[stem][i]] = m.column
		}
	}
	return ordered
}

func (h heading) list(columns []int) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		if names[i] = fmt.Sprintf("%.40q", h.table.Header.Cell(column)); h.table.Header.Cell(column) == "" {
			names[i] = fmt.Sprint("column ", column+1)
		}
	}
	return list(names)
}

func (h heading) faultf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", h.table.Header.Line, fmt.Sprintf(format, args...))
}

func where(columns []int, keep func(int) bool) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return !keep(column) })
}

func without(columns []int, others ...int) []int {
	drop := make(map[int]bool, len(others))
	for _, column := range others {
		drop[column] = true
	}
	return where(columns, func(column int) bool { return !drop[column] })
}
