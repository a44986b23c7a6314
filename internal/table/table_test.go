package table

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// The readers of warm starts and of runs test this package further, as users meet it.
func TestHeaderAndRowsAreFound(t *testing.T) {
	for text, want := range map[string]string{
		"Runs, 3 of May\na;b\nkg;m\n1,5;2\n":    "[a b] 4:[1,5 2]",
		"a,b\n1,\"two\nlines; 3; 4\"\n\n5,6,\n": "[a b] 2:[1 two\nlines; 3; 4] 5:[5 6]",
		"# a,b\n1 2\n#3 4\n":                    "[a b] 2:[1 2]",
		"# a \"b\n# c,d,e\n1|2\n":               "[a b] 3:[1 2]",
		"Runs, May\n1 2\n":                      "[Runs, May] 2:[1 2]",
		"a b\n":                                 "[a b]",
	} {
		table, err := Parse(text, HashesAreComments)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(table.Header.Cells)
		for row, err := range table.Rows() {
			if got += fmt.Sprintf(" %d:%v", row.Line, row.Cells); err != nil {
				t.Fatal(err)
			}
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestALongLineIsRefused(t *testing.T) {
	if _, err := Parse("\n"+strings.Repeat("1", maxLine+1), HashesAreComments); !strings.Contains(fmt.Sprint(err), "line 2 is longer") {
		t.Errorf("got %v", err)
	}
}

// FuzzParse asks that any text be refused, or give trimmed rows in the order of their lines, below the header.
func FuzzParse(f *testing.F) {
	f.Add("sep=;\nRuns, 3 of May\na;b\nkg;m\n1,5;2D-3;\n", true)
	f.Add("# columns: a b\n1 \"2\n3\"\n#N/A,4\n", false)
	f.Fuzz(func(t *testing.T, text string, hashes bool) {
		table, err := Parse(text, Hashes(hashes))
		if err != nil {
			return
		}
		if names := len(table.Header.Cells); names > 0 && names != table.Width {
			t.Fatalf("%d names for %d columns", names, table.Width)
		}
		style, _ := table.Style([]int{0, 1})
		last := table.Header.Line
		for row, err := range table.Rows() {
			if err != nil {
				return
			}
			if row.Line <= last || row.Line > strings.Count(text, "\n")+1 || row.Columns < len(row.Cells) || row.Cells[len(row.Cells)-1] == "" {
				t.Fatalf("after line %d came %#v", last, row)
			}
			last = row.Line
			for _, cell := range row.Cells {
				want, err := strconv.ParseFloat(cell, 64)
				if got, _ := style.Number(cell); cell != strings.TrimSpace(cell) || err == nil && fmt.Sprint(got) != fmt.Sprint(want) {
					t.Fatalf("the cell %q was read as %v", cell, got)
				}
			}
		}
	})
}
