package journal

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab/internal/textfile"
)

const maxTableBytes = 256 << 20

// ReadEvaluations returns the points and values in a journal or a CSV file.
// The value of a failed evaluation is NaN.
func ReadEvaluations(path string) (points [][]float64, values []float64, err error) {
	text, err := textfile.Read(path, maxTableBytes)
	if err != nil {
		// A journal may be larger, or torn in the middle of a character.
		contents, journalErr := Read(path)
		if journalErr != nil {
			return nil, nil, err
		}
		points, values = contents.evaluations()
		return points, values, nil
	}
	if points, values, err = parseEvaluations(string(text)); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return points, values, nil
}

func parseEvaluations(text string) (points [][]float64, values []float64, err error) {
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		var contents *Contents
		if contents, err = parse(strings.NewReader(text)); err == nil {
			points, values = contents.evaluations()
		}
	} else {
		points, values, err = parseTable(text)
	}
	if err == nil && len(points) == 0 {
		err = errors.New("it holds no evaluations; each row needs the variables and then the value")
	}
	return points, values, err
}

func (c *Contents) evaluations() (points [][]float64, values []float64) {
	for _, record := range c.Records {
		points, values = append(points, record.X), append(values, record.Value())
	}
	return points, values
}

type row struct {
	line, columns int
	cells         []string // with no empty ones at the end
}

func (r row) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// parseTable reads rows of variables and a value, as a spreadsheet saves them.
func parseTable(text string) (points [][]float64, values []float64, err error) {
	rows, separator, err := splitRows(text)
	if err != nil || len(rows) == 0 {
		return nil, nil, err
	}
	// Of the rows above the first number, the header is the first of the widest.
	width := len(rows[0].cells)
	var names []string
	for ; len(rows) > 0 && !slices.ContainsFunc(rows[0].cells, looksNumeric.MatchString); rows = rows[1:] {
		if len(rows[0].cells) > len(names) {
			names, width = rows[0].cells, len(rows[0].cells)
		}
	}
	if len(rows) > 0 && len(names) == 1 { // only a title
		names, width = nil, len(rows[0].cells)
	}
	variables, value := chooseColumns(names, width)
	if len(variables) == 0 {
		return nil, nil, errors.New("it has one column, but needs one for each variable and one for the value")
	}
	numbers := numberStyle{decimalComma: usesDecimalComma(rows, append(slices.Clip(variables), value), separator)}
	for _, r := range rows {
		if r.columns < width && len(r.cells) <= value || len(r.cells) > width {
			return nil, nil, fmt.Errorf("line %d has %d columns, but the first row has %d", r.line, len(r.cells), width)
		}
		if slices.Equal(r.cells, names) {
			continue // files joined end to end repeat their header
		}
		x := make([]float64, len(variables))
		for i, column := range variables {
			if x[i], err = numbers.parse(r.cell(column)); err != nil || math.IsNaN(x[i]) || math.IsInf(x[i], 0) {
				return nil, nil, cellError(r, column)
			}
		}
		if r.cell(value) == "" {
			continue // planned, but never run
		}
		f, err := numbers.parse(r.cell(value))
		if err != nil {
			return nil, nil, cellError(r, value)
		}
		points, values = append(points, x), append(values, f)
	}
	return points, values, nil
}

func cellError(r row, column int) error {
	return fmt.Errorf("line %d, column %d: %.40q is not a plain number such as 1234.5 or 1.5e-3 "+
		"(to skip other columns, name the variables x1, x2, ... and the value f)",
		r.line, column+1, r.cell(column))
}

// splitRows leaves out empty rows and comments.
func splitRows(text string) ([]row, rune, error) {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if len(line) > maxRow {
			return nil, 0, fmt.Errorf("line %d is longer than the limit of 1 MiB", i+1)
		}
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "#") && !errorCell.MatchString(line) || excelHint.MatchString(line) {
			lines[i] = ""
		}
	}
	separator := findSeparator(lines)
	if separator == ' ' {
		for i, line := range lines {
			lines[i] = strings.Join(strings.Fields(line), " ")
		}
	}
	reader := csv.NewReader(strings.NewReader(strings.Join(lines, "\n")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	var rows []row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, separator, nil
		} else if err != nil {
			return nil, 0, err
		}
		columns := len(cells)
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if line, _ := reader.FieldPos(0); len(cells) > 0 {
			rows = append(rows, row{line, columns, cells})
		}
	}
}

var (
	excelHint    = regexp.MustCompile(`(?i)^"?sep=.?"?$`)
	errorCell    = regexp.MustCompile(`^#[\p{Lu}/0]+[!?]?[,;\t]`)
	valueName    = regexp.MustCompile(`(?i)^(f\(x\)|value|objective|cost|loss)$`)
	quoted       = regexp.MustCompile(`"[^"]*"`)
	looksNumeric = regexp.MustCompile(`^[-+−]?[.,]?\d[\d.,]*([eEdD][-+−]?\d+)?$`)
	thousands    = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(,\d{3})+$`)
	failedCell   = regexp.MustCompile(`(?i)^(#.+|-?nan|na|n/a|null|none|error|fail|failed)$`)
)

// findSeparator goes by the last row, which is no title. A comma comes after the
// separators that go with decimal commas.
func findSeparator(lines []string) rune {
	for _, line := range slices.Backward(lines) {
		if line = strings.TrimSpace(line); !strings.ContainsAny(line, "0123456789") {
			continue
		}
		line = quoted.ReplaceAllString(line, "")
		for _, separator := range ";\t,|" {
			if strings.ContainsRune(line, separator) {
				return separator
			}
		}
		return ' '
	}
	return ','
}

// chooseColumns takes x1, x2, ... and f where the header has them. Otherwise the
// value is last unless a name says so, and the variables are the other columns that have names.
func chooseColumns(names []string, width int) (variables []int, value int) {
	find := func(name string) int {
		return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
	}
	first := 1
	if find("x0") >= 0 {
		first = 0
	}
	for column := find("x" + strconv.Itoa(first)); column >= 0; column = find("x" + strconv.Itoa(first+len(variables))) {
		variables = append(variables, column)
	}
	if value = find("f"); value >= 0 && len(variables) > 0 {
		return variables, value
	}
	variables, value = nil, width-1
	if find("f") == 0 {
		value = 0 // anywhere else, f may be a variable's name
	}
	for column, name := range names {
		if valueName.MatchString(name) {
			value = column
		}
	}
	for column := range width {
		// pandas and R save their row numbers under an empty name.
		if column != value && (names == nil || names[column] != "") {
			variables = append(variables, column)
		}
	}
	return variables, value
}

// usesDecimalComma is false for a table in which a comma might mark thousands.
func usesDecimalComma(rows []row, columns []int, separator rune) bool {
	certain := separator == ';'
	for _, r := range rows {
		for _, column := range columns {
			cell := r.cell(column)
			if strings.Contains(cell, ".") {
				return false
			}
			certain = certain || strings.Contains(cell, ",") && !thousands.MatchString(cell)
		}
	}
	return certain
}

type numberStyle struct{ decimalComma bool }

// parse gives NaN for the ways in which people and spreadsheets note a failure.
func (s numberStyle) parse(cell string) (float64, error) {
	if failedCell.MatchString(cell) {
		return math.NaN(), nil
	}
	cell = strings.ReplaceAll(cell, "−", "-")
	if s.decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	if looksNumeric.MatchString(cell) {
		cell = strings.Replace(strings.ToLower(cell), "d", "e", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrRange) {
		return value, nil
	}
	return value, err
}

// maxRow is the longest line of a table.
const maxRow = 1 << 20
