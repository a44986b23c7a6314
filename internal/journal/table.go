package journal

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/buplab/buplab/internal/table"
)

// failedCell matches the ways in which people and spreadsheets note a failure.
var failedCell = regexp.MustCompile(`(?i)^(#.+|-?nan|na|n/a|null|none|error|fail|failed)$`)

// parseTable reads rows of variables and outputs.
func parseTable(text string, shape Shape) (WarmStart, error) {
	t, err := table.Parse(text, table.HashesAreComments)
	if err != nil || t.Width == 0 {
		return WarmStart{}, err
	}
	if t.Width == 1 {
		return WarmStart{}, errors.New("it has one column, but needs one for each variable and one for the value")
	}
	layout, err := chooseColumns(t, shape)
	if err != nil {
		return WarmStart{}, err
	}
	style, err := t.Style(layout.used())
	if err != nil {
		return WarmStart{}, err
	}
	warm := WarmStart{Reading: layout.describe(t, shape)}
	for row, err := range t.Rows() {
		if err != nil {
			return WarmStart{}, err
		}
		x, outputs, err := layout.read(row, t.Width, style)
		if err != nil {
			return WarmStart{}, err
		}
		if outputs != nil {
			warm.add(x, shape.value(outputs), outputs, shape)
		}
	}
	return warm, nil
}

// read returns no outputs for a row that is planned, but was never run.
func (l layout) read(row table.Row, width int, style table.Style) (x, outputs []float64, err error) {
	anyOutput := func(test func(cell string) bool) bool {
		return slices.ContainsFunc(l.outputs, func(column int) bool { return column != absent && test(row.Cell(column)) })
	}
	failed := anyOutput(failedCell.MatchString)
	if len(row.Cells) > width || !failed && row.Columns < width && len(row.Cells) <= slices.Max(l.outputs) {
		return nil, nil, fmt.Errorf("line %d has %d columns, but the first row has %d", row.Line, len(row.Cells), width)
	}
	x = make([]float64, len(l.variables))
	for i, column := range l.variables {
		if x[i], err = style.Number(row.Cell(column)); err != nil || math.IsNaN(x[i]) || math.IsInf(x[i], 0) {
			return nil, nil, cellError(row, column)
		}
	}
	if failed {
		return x, []float64{math.NaN()}, nil
	}
	if !anyOutput(func(cell string) bool { return cell != "" }) {
		return x, nil, nil
	}
	outputs = make([]float64, len(l.outputs))
	for i, column := range l.outputs {
		if column == absent {
			continue
		}
		if outputs[i], err = style.Number(row.Cell(column)); err != nil {
			return nil, nil, cellError(row, column)
		}
	}
	return x, outputs, nil
}

func cellError(row table.Row, column int) error {
	advice := "to skip other columns, " + howToName
	if cell := row.Cell(column); table.LooksNumeric(cell) {
		advice = "a file must have one kind of decimal mark, and no thousands separators"
	}
	return fmt.Errorf("line %d, column %d: %.40q is not a plain number such as 1234.5 or 1.5e-3 (%s)",
		row.Line, column+1, row.Cell(column), advice)
}
