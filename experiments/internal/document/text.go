package document

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/buplab/buplab/experiments/internal/figure"
)

const proseWidth = 100

// WriteText prints the notes and the headline tables, or all tables, for a terminal.
func (d Document) WriteText(w io.Writer, allTables bool) {
	fmt.Fprintln(w, figure.Printable(d.Title))
	for _, note := range d.Notes {
		fmt.Fprintln(w, wrap("Note: "+note))
	}
	explained := map[string]bool{}
	for _, section := range d.Sections {
		for _, item := range section.Items {
			if item.Table == nil || (!item.Headline && !allTables) {
				continue
			}
			fmt.Fprintf(w, "\n%s\n", figure.Printable(section.Title+": "+item.Title))
			if !explained[item.Caption] {
				fmt.Fprintf(w, "%s\n\n", wrap(item.Caption))
				explained[item.Caption] = true
			}
			item.Table.writeText(w)
		}
	}
}

func (t *Table) writeText(w io.Writer) {
	lines := make([][]string, 1+len(t.Rows))
	widths := make([]int, len(t.Columns))
	add := func(line, column int, text string) {
		lines[line] = append(lines[line], figure.Printable(text))
		widths[column] = max(widths[column], utf8.RuneCountInString(text))
	}
	for j, column := range t.Columns {
		add(0, j, column.Title)
		for i, row := range t.Rows {
			add(1+i, j, row[j].Shown())
		}
	}
	for _, line := range lines {
		for j, column := range t.Columns {
			padding := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(line[j]))
			if column.Numeric() {
				line[j] = padding + line[j]
			} else {
				line[j] += padding
			}
		}
		fmt.Fprintln(w, strings.TrimRight("  "+strings.Join(line, "   "), " "))
	}
}

func wrap(prose string) string {
	var out strings.Builder
	used := 0
	for word := range strings.FieldsSeq(figure.Printable(prose)) {
		length := utf8.RuneCountInString(word)
		if used > 0 && used+1+length > proseWidth {
			out.WriteByte('\n')
			used = 0
		} else if used > 0 {
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += length
	}
	return out.String()
}
