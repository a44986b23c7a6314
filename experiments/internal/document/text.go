package document

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/buplab/buplab/experiments/internal/figure"
)

// Widths in characters.
const (
	proseWidth = 100
	labelWidth = 36
)

// WriteText prints the findings, the notes and the headline tables, or all tables, for a terminal.
func (d Document) WriteText(w io.Writer, allTables bool) {
	fmt.Fprintln(w, figure.Printable(d.Title))
	for _, findings := range d.Findings {
		fmt.Fprintf(w, "\n%s\n", wrap(findings.Scope))
		for _, sentence := range findings.Sentences {
			fmt.Fprintln(w, "  "+strings.ReplaceAll(wrap(sentence.Claim+sentence.Evidence), "\n", "\n    "))
		}
	}
	if len(d.Findings) > 0 && len(d.Notes) > 0 {
		fmt.Fprintln(w)
	}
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
	// A block is the lines of one cell.
	blocks := make([][][]string, 1+len(t.Rows))
	widths := make([]int, len(t.Columns))
	add := func(row, column int, block []string) {
		blocks[row] = append(blocks[row], block)
		for _, line := range block {
			widths[column] = max(widths[column], utf8.RuneCountInString(line))
		}
	}
	for j, column := range t.Columns {
		add(0, j, []string{figure.Printable(column.Title)})
		for i, row := range t.Rows {
			// Nothing stands to the right of the last column, so it may run on.
			add(1+i, j, row[j].lines(!column.Numeric() && j < len(t.Columns)-1))
		}
	}
	for _, row := range blocks {
		tallest := slices.MaxFunc(row, func(a, b []string) int { return len(a) - len(b) })
		for i := range tallest {
			line := make([]string, len(row))
			for j, block := range row {
				if i < len(block) {
					line[j] = block[i]
				}
				if t.Columns[j].Numeric() {
					line[j] = fmt.Sprintf("%*s", widths[j], line[j])
				} else {
					line[j] = fmt.Sprintf("%-*s", widths[j], line[j])
				}
			}
			fmt.Fprintln(w, strings.TrimRight("  "+strings.Join(line, "   "), " "))
		}
	}
}

func (c Cell) lines(wrapped bool) []string {
	lines := []string{figure.Printable(c.Shown())}
	if wrapped && utf8.RuneCountInString(lines[0]) > labelWidth {
		lines = breakAt(lines[0], labelWidth-2)
		for i := 1; i < len(lines); i++ {
			lines[i] = "  " + lines[i]
		}
	}
	if c.Detail != "" {
		lines = append(lines, figure.Printable(c.Detail))
	}
	return lines
}

func breakAt(prose string, width int) []string {
	return figure.Break(prose, func(line string) bool { return utf8.RuneCountInString(line) <= width })
}

// wrap breaks prose at spaces only, so that a path in it can be copied.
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
