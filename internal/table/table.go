// Package table reads CSV files as people and their tools save them: with any
// usual separator, titles above the header, comments and decimal commas.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// maxLine leaves room for a row of a million residuals.
const maxLine = 32 << 20

// Table is a file's header, and the rows below it.
type Table struct {
	// Header has no cells if the file has none.
	Header Row
	// MaybeProse is true for a header that is a comment of plain words, as many as
	// there are columns.
	MaybeProse bool
	// Width is the number of columns.
	Width int

	text      string // with its comments blanked
	separator rune
	firstLine int // of the rows below the header
}

// Row is one line of a table.
type Row struct {
	Line int
	// Cells are trimmed, with no empty ones at the end. Columns counts those too.
	Cells   []string
	Columns int
}

// Cell is empty beyond the end of the row.
func (r Row) Cell(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// Hashes says what a line that begins with # is.
type Hashes bool

// The choices of [Hashes].
const (
	HashesAreComments Hashes = true
	HashesAreText     Hashes = false
)

var (
	excelHint = regexp.MustCompile(`(?i)^"?sep=.?"?$`)
	errorCell = regexp.MustCompile(`^#[\p{Lu}/0]+[!?]?[,;\t].*\d`)
)

// Parse finds the separator and the header of text that package textfile has decoded.
func Parse(text string, hashes Hashes) (*Table, error) {
	lines := strings.Split(text, "\n")
	var comments []Row
	for i, line := range lines {
		if len(line) > maxLine {
			return nil, fmt.Errorf("line %d is longer than the limit of 32 MiB", i+1)
		}
		if line = strings.TrimSpace(line); excelHint.MatchString(line) {
			lines[i] = ""
		} else if hashes == HashesAreComments && strings.HasPrefix(line, "#") && !errorCell.MatchString(line) {
			comments, lines[i] = append(comments, Row{Line: i + 1, Cells: []string{line}}), ""
		}
	}
	t := &Table{separator: findSeparator(lines)}
	if t.separator == ' ' {
		for i, line := range lines {
			lines[i] = strings.Join(strings.Fields(line), " ")
		}
	}
	t.text = strings.Join(lines, "\n")
	return t, t.findHeader(comments)
}

// findHeader takes, of the rows above the first number, the first of the widest.
// Failing that, a comment may name the columns, as NumPy writes them.
func (t *Table) findHeader(comments []Row) error {
	first := Row{Line: strings.Count(t.text, "\n") + 2}
	for row, err := range t.Rows() {
		if err != nil {
			return err
		}
		if slices.ContainsFunc(row.Cells, LooksNumeric) {
			first = row
			break
		}
		if len(row.Cells) > len(t.Header.Cells) {
			t.Header = row
		}
	}
	t.firstLine, t.Width = first.Line, len(t.Header.Cells)
	if t.Width > 1 {
		t.Header.Cells[0] = strings.TrimLeft(t.Header.Cells[0], "# ")
		return nil
	}
	t.Header, t.Width = Row{}, len(first.Cells) // at most a title
	for _, comment := range comments {
		if names, byWords := splitComment(comment.Cells[0], t.Width); names != nil && comment.Line < first.Line {
			t.Header, t.MaybeProse = Row{Line: comment.Line, Cells: names, Columns: len(names)}, byWords
		}
	}
	return nil
}

var commentLead = regexp.MustCompile(`^[#\s]*((?i:columns?|fields|header|format)\s*[:=])?`)

// splitComment returns nil unless the comment holds that many names. They need
// not be separated as the numbers are.
func splitComment(comment string, count int) (names []string, byWords bool) {
	comment = commentLead.ReplaceAllString(comment, "")
	if at := strings.IndexAny(comment, separators); at >= 0 {
		names = strings.Split(comment, comment[at:at+1])
	} else {
		names, byWords = strings.Fields(comment), true
	}
	for i, name := range names {
		names[i] = strings.Trim(name, " \t\"")
	}
	if len(names) != count || slices.ContainsFunc(names, LooksNumeric) {
		return nil, false
	}
	return names, byWords
}

// Rows yields the rows below the header, but for empty ones and the header's
// repeats in files that were joined end to end. It stops after an error.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		reader := csv.NewReader(strings.NewReader(t.text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = t.separator, -1, true
		reader.TrimLeadingSpace = t.separator != '\t'
		for {
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return
			} else if err != nil {
				yield(Row{}, err)
				return
			}
			line, _ := reader.FieldPos(0)
			row := newRow(line, cells)
			if len(row.Cells) > 0 && line >= t.firstLine && !slices.Equal(row.Cells, t.Header.Cells) && !yield(row, nil) {
				return
			}
		}
	}
}

func newRow(line int, cells []string) Row {
	row := Row{Line: line, Columns: len(cells)}
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(cell); cells[i] != "" {
			row.Cells = cells[:i+1]
		}
	}
	return row
}
