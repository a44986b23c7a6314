package results

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab/internal/table"
	"github.com/buplab/buplab/internal/textfile"
)

const maxTableSize = 128 << 20

// ReadTable yields the runs of a CSV file with the columns of runs.csv, in any
// order; status and error may be absent. It ends after the first error, which
// names the line.
func ReadTable(path string) iter.Seq2[Run, error] {
	text, err := textfile.Read(path, maxTableSize)
	if err != nil {
		return func(yield func(Run, error) bool) { yield(Run{}, err) }
	}
	return tableRuns(path, text)
}

func tableRuns(name string, text []byte) iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		if err := readRuns(string(text), func(run Run) bool { return yield(run, nil) }); err != nil {
			yield(Run{}, fmt.Errorf("%s: %w", name, err))
		}
	}
}

func readRuns(text string, yield func(Run) bool) error {
	source, err := table.Parse(text, table.HashesAreText) // a solver's name may begin with one
	if err != nil {
		return err
	}
	t, err := newTableReader(source)
	if err != nil {
		return err
	}
	index := 0
	for t.row, err = range source.Rows() {
		if err != nil {
			return err
		}
		if t.row.Columns < len(t.columns) && strings.HasPrefix(t.row.Cell(0), "#") {
			continue
		}
		if t.row.Columns < len(t.columns) || len(t.row.Cells) > len(t.columns) {
			t.fail("%d cells under %d column names; is there a decimal comma, or a cell missing?", t.row.Columns, len(t.columns))
		}
		run := t.run()
		if run.Index = index; t.err != nil || !yield(run) {
			break
		}
		index++
	}
	return t.err
}

type tableReader struct {
	columns []string
	style   table.Style
	row     table.Row
	err     error // the first fault
}

func newTableReader(source *table.Table) (*tableReader, error) {
	if source.Width == 0 {
		return nil, errors.New("the file is empty")
	}
	t := &tableReader{row: table.Row{Line: max(1, source.Header.Line)}}
	for _, name := range source.Header.Cells {
		t.columns = append(t.columns, strings.ToLower(name))
	}
	var numeric []int
	for _, name := range requiredColumns() {
		if i := slices.Index(t.columns, name); i < 0 {
			t.fail("no column %q; the header must name %s", name, strings.Join(requiredColumns(), ","))
		} else if slices.Contains(t.columns[i+1:], name) {
			t.fail("two columns are named %q", name)
		} else if name != "solver" && name != "suite" && name != "problem" {
			numeric = append(numeric, i)
		}
	}
	if t.err == nil {
		t.style, t.err = source.Style(numeric)
	}
	return t, t.err
}

func (t *tableReader) run() Run {
	run := Run{
		Solver: t.name("solver"), Suite: strings.ToLower(t.name("suite")), Problem: t.name("problem"),
		N: int(t.whole("n", 31)), Seed: t.whole("seed", 64), Noise: t.number("noise"),
		Evaluations: int(t.whole("evaluations", 31)), RelError: math.NaN(),
		Status: t.cell("status"), Error: t.cell("error"),
	}
	// Built-in names are in lower case, and a run spelt otherwise would match no other.
	if suite := strings.TrimSuffix(run.Suite, RelativeNoise); suite != OwnSuite && suite != CUTEstSuite {
		run.Problem = strings.ToLower(run.Problem)
	}
	for i, column := range []string{"hit1", "hit3", "hit5", "hit7"} {
		if t.has(column) {
			run.Hits[i] = int(t.whole(column, 31))
		}
	}
	if t.has("rel_error") {
		run.RelError = t.number("rel_error")
	}
	if run.N == 0 {
		t.fail("n must be at least 1")
	}
	if !(run.Noise >= 0) || math.IsInf(run.Noise, 0) {
		t.fail("noise must be 0 or more, not %v", run.Noise)
	}
	return run
}

func (t *tableReader) cell(column string) string {
	if i := slices.Index(t.columns, column); i >= 0 {
		return plainText(t.row.Cell(i))
	}
	return ""
}

// has is false for the ways in which pandas, R and spreadsheets write "no value".
func (t *tableReader) has(column string) bool {
	return !slices.Contains([]string{"", "na", "nan", "n/a", "#n/a", "null"}, strings.ToLower(t.cell(column)))
}

func (t *tableReader) name(column string) string {
	if t.cell(column) == "" {
		t.fail("%s is empty", column)
	}
	return t.cell(column)
}

// whole accepts "12.0" and "1e+05", as pandas, NumPy and R write whole numbers.
func (t *tableReader) whole(column string, bits int) uint64 {
	text := strings.TrimSuffix(t.style.Plain(t.cell(column)), ".0")
	if x, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, "eE") && x < 1<<53 {
		text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	v, err := strconv.ParseUint(text, 10, bits)
	if err != nil {
		t.fail("%s is %q, which is not a whole number of 0 or more", column, t.cell(column))
	}
	return v
}

func (t *tableReader) number(column string) float64 {
	cell := t.cell(column)
	v, err := t.style.Number(cell)
	if err != nil && strings.Contains(cell, ",") {
		t.fail("%s is %q, whose comma is not a decimal mark in this file; write a point, and no thousands separators", column, cell)
	} else if err != nil {
		t.fail("%s is %q, which is not a number", column, cell)
	}
	return v
}

func (t *tableReader) fail(format string, args ...any) {
	if t.err == nil {
		t.err = fmt.Errorf("line %d: %s", t.row.Line, fmt.Sprintf(format, args...))
	}
}
