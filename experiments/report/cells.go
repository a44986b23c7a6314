package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/internal/results"
)

// numbers heads a column whose cells fill the given CSV fields.
func numbers(title string, keys ...string) document.Column {
	return document.Column{Title: title, Keys: keys}
}

// perLevel heads one column for each tolerance.
func (c comparison) perLevel(keys ...string) []document.Column {
	var columns []document.Column
	for _, level := range c.levels {
		columns = append(columns, suffixed(numbers(tau(level), keys...), results.Tolerances()[level]))
	}
	return columns
}

// suffixed tells a column's CSV fields from those of its neighbours.
func suffixed(column document.Column, value float64) document.Column {
	keys := make([]string, len(column.Keys))
	for i, key := range column.Keys {
		keys[i] = key + "_" + scientific(value, -1)
	}
	return numbers(column.Title, keys...)
}

// tableItem puts a table in an item, unless it has no rows.
func tableItem(item document.Item, columns []document.Column, rows [][]document.Cell) []document.Item {
	if len(rows) == 0 {
		return nil
	}
	item.Table = &document.Table{Columns: columns, Rows: rows}
	return []document.Item{item}
}

// stressBest marks the cells of a column whose first value is the best, unless
// all are. A direction of +1 favours high values, and −1 low ones.
func stressBest(rows [][]document.Cell, column int, direction float64) {
	best, worst := math.Inf(-1), math.Inf(1)
	for _, row := range rows {
		if values := row[column].Values; values != nil {
			best, worst = max(best, direction*values[0]), min(worst, direction*values[0])
		}
	}
	for _, row := range rows {
		if values := row[column].Values; values != nil && direction*values[0] == best && best > worst {
			row[column].Stress = document.Best
		}
	}
}

// onlyIf is for a column, a cell or a sentence that not every report has.
func onlyIf[T any](wanted bool, part T) []T {
	if wanted {
		return []T{part}
	}
	return nil
}

func missing() document.Cell { return document.Cell{Text: "–"} }

func count(n int) document.Cell {
	return document.Cell{Text: strconv.Itoa(n), Values: []float64{float64(n)}}
}

func number(format string, value float64) document.Cell {
	if math.IsNaN(value) {
		return missing()
	}
	return document.Cell{Text: fmt.Sprintf(format, value), Values: []float64{value}}
}

// percentages shows shares as "72.0 [67.5, 76.1]", each in the given format.
func percentages(format string, shares stats.Interval) document.Cell {
	cell := number(format, 100*shares.Estimate)
	if !math.IsNaN(shares.Low) {
		cell.Text += fmt.Sprintf(" ["+format+", "+format+"]", 100*shares.Low, 100*shares.High)
		cell.Values = append(cell.Values, 100*shares.Low, 100*shares.High)
	}
	cell.Text = strings.ReplaceAll(cell.Text, "-", "−")
	return cell
}

// ratioText writes "0.89 [0.74, 1.09]", or as much of that as is known.
func ratioText(ratio stats.Interval) string {
	short := func(value float64) string {
		if value < 0.01 || value >= 1e4 {
			return scientific(value, 1)
		}
		return number("%.2f", value).Text
	}
	if math.IsNaN(ratio.Low) {
		return short(ratio.Estimate)
	}
	return fmt.Sprintf("%s [%s, %s]", short(ratio.Estimate), short(ratio.Low), short(ratio.High))
}

func relativeError(value, floor float64) document.Cell {
	cell := document.Cell{Text: scientific(value, 1), Values: []float64{value}}
	if value <= floor {
		cell.Text = "≤ " + scientific(floor, -1)
	}
	return cell
}

func pValue(p float64) document.Cell {
	if p < 1e-3 {
		return document.Cell{Text: scientific(p, 1), Values: []float64{p}}
	}
	return number("%.3f", p)
}

// scientific writes 4.2e-5, with as few decimals as are needed if given −1.
func scientific(value float64, decimals int) string {
	switch {
	case value == 0:
		return "0"
	case math.IsInf(value, 1):
		return "∞"
	}
	return strings.NewReplacer("e-0", "e-", "e+00", "", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(value, 'e', decimals, 64))
}

func tau(level int) string { return "τ = " + scientific(results.Tolerances()[level], -1) }

func sigma(noise float64) string { return "σ = " + scientific(noise, -1) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
