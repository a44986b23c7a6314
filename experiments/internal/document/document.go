// Package document holds what a report says, apart from how it is shown, and
// writes it for a terminal and as a page with its tables and figures.
//
// Any string in a document may come from a user, and stays text in every format.
package document

import "github.com/buplab/buplab/experiments/internal/figure"

// Document is a whole report.
type Document struct {
	Title string
	// Findings are the report's conclusions, which open it.
	Findings []Findings
	// Notes are what a reader must know before trusting the numbers.
	Notes    []string
	Sections []Section
}

// Findings are conclusions about one matter, which the scope names.
type Findings struct {
	Scope     string
	Sentences []Finding
}

// Finding is a sentence: a claim, and the evidence that continues it.
type Finding struct{ Claim, Evidence string }

// Section is a titled sequence of tables and figures.
type Section struct {
	Title string
	Items []Item
}

// Item is a table or a figure.
type Item struct {
	// Name is the stem of the item's files.
	Name    string
	Title   string
	Caption string
	// Headline marks a table that the terminal shows even in a short report.
	Headline bool
	// Folded marks a long item, which the page shows on request.
	Folded bool

	Table  *Table
	Figure figure.Figure
}

// Table is a grid of cells. People read each cell's text; a CSV file gets the
// numbers behind it, unrounded and one to a field.
type Table struct {
	Columns []Column
	Rows    [][]Cell
}

// Column heads one cell of each row.
type Column struct {
	Title string
	// Keys name the CSV fields of the cells' Values. A column without keys
	// holds labels, and gives CSV their text under its own title.
	Keys []string
}

// Cell is a label, or one or more numbers. Values may be nil where there is no result.
type Cell struct {
	Text string
	// Detail is a second, lesser line.
	Detail string
	Values []float64
	Stress Stress
}

// Stress draws the eye to a cell.
type Stress int

// The kinds of stress.
const (
	Plain Stress = iota
	Best         // set in bold
	Worse        // marked with a dagger, which the caption must explain
)

// Label returns a cell of plain text.
func Label(text string) Cell { return Cell{Text: text} }

// Numeric reports whether the column holds numbers.
func (c Column) Numeric() bool { return len(c.Keys) > 0 }

// Shown is the cell's text with its mark, if it has one.
func (c Cell) Shown() string {
	if c.Stress == Worse {
		return "† " + c.Text
	}
	return c.Text
}
