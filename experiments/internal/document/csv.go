package document

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/internal/results"
)

func (t *Table) csv() ([]byte, error) {
	records := make([][]string, 1+len(t.Rows))
	for j, column := range t.Columns {
		if column.Numeric() {
			for _, key := range column.Keys {
				records[0] = append(records[0], results.CSVText(figure.Printable(key)))
			}
		} else {
			records[0] = append(records[0], strings.ReplaceAll(strings.ToLower(column.Title), " ", "_"))
		}
		for i, row := range t.Rows {
			records[1+i] = append(records[1+i], row[j].fields(column)...)
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

func (c Cell) fields(column Column) []string {
	if !column.Numeric() {
		return []string{results.CSVText(figure.Printable(c.Text))}
	}
	fields := make([]string, len(column.Keys))
	for i, value := range c.Values {
		if !math.IsNaN(value) {
			fields[i] = strconv.FormatFloat(value, 'g', -1, 64)
		}
	}
	return fields
}
