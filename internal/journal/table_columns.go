package journal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/buplab/buplab/internal/table"
)

// layout gives the column of each variable and each output.
type layout struct{ variables, outputs []int }

// absent is the column of an output that the run skips, whether or not the table has it.
const absent = -1

func (l layout) used() []int { return without(slices.Concat(l.variables, l.outputs), absent) }

func (l layout) describe(t *table.Table, shape Shape) string {
	h, outputs := heading{table: t}, "the value is"
	if len(l.outputs) > 1 || shape.anyResiduals() {
		outputs = "the outputs are"
	}
	reading := fmt.Sprintf("the variables are %s; %s %s", h.list(l.variables), outputs, h.list(without(l.outputs, absent)))
	if skipped := without(upTo(t.Width), l.used()...); len(skipped) > 0 {
		reading += "; not used: " + h.list(skipped)
	}
	return reading
}

const howToName = "name the variables x1, x2, ... and the value f"

// chooseColumns reads a table as its header means it, or says what is in doubt.
func chooseColumns(t *table.Table, shape Shape) (layout, error) {
	shape.Variables = cmp.Or(len(shape.Names), shape.Variables)
	h := newHeading(t)
	variables, certain, err := h.namedVariables(shape)
	switch {
	case t.MaybeProse && variables == nil && slices.ContainsFunc(upTo(t.Width-1), h.isValue):
		return layout{}, h.faultf("this comment may name the columns; if it does remove the #, and otherwise reword it")
	case t.Header.Cells == nil || t.MaybeProse && variables == nil:
		t.Header = table.Row{}
		return byPosition(t.Width, shape)
	case err != nil:
		return layout{}, err
	case shape.Outputs != nil:
		return h.withOutputs(variables, shape)
	}
	others := without(h.named(), variables...)
	value, err := h.valueColumn(others, len(variables), shape.Variables)
	if err == nil && !certain {
		variables, err = h.variablesBeside(value, variables, without(others, value), shape.Variables)
	}
	if err == nil && len(variables) == 0 {
		err = h.faultf("no column is left for the variables; %s", howToName)
	}
	return layout{variables, []int{value}}, err
}

// byPosition is for a table with no header: the variables, and then the outputs.
func byPosition(width int, shape Shape) (layout, error) {
	n := width - max(1, len(shape.Outputs))
	if shape.anyResiduals() {
		n = shape.Variables
	}
	switch {
	case shape.anyResiduals() && n == 0:
		return layout{}, errors.New("nothing says where the residuals begin; give x0, or a header that names the variables x1, x2, and so on")
	case n < 1 || n >= width || shape.Outputs != nil && n < shape.Variables:
		return layout{}, fmt.Errorf("it has %d columns, too few for the variables and %s", width, describeOutputs(shape.Outputs))
	}
	outputs := upTo(width)[n:]
	for i, role := range shape.Outputs {
		if role == roleSkip {
			outputs[i] = absent
		}
	}
	return layout{upTo(n), outputs}, nil
}

// namedVariables finds the run's own names, or else x1, x2 and so on. It is
// certain if those are as many as the run has.
func (h heading) namedVariables(shape Shape) (columns []int, certain bool, err error) {
	columns, missing, err := h.find(shape.Names)
	if err != nil || shape.Names != nil && missing == "" {
		return columns, true, err
	}
	numbered, err := h.numbered()
	certain = len(numbered) > 0 && len(numbered) == shape.Variables
	if shape.Names != nil && (len(columns) > 0 || !certain) {
		return nil, false, h.faultf("no column is named %q; the header has %s", missing, h.list(h.named()))
	}
	return numbered, certain, err
}

// valueColumn chooses among the columns that are not known to be variables. Of
// the run's n variables (0 if unknown), found are known.
func (h heading) valueColumn(columns []int, found, n int) (int, error) {
	if len(columns) == 0 {
		return 0, h.faultf("no column is left for the value")
	}
	last, candidates := columns[len(columns)-1], where(columns, h.isValue)
	lastByCount := n == found+len(columns)-1 // every other column must be a variable
	f := where(candidates, func(column int) bool { return h.plain[column] == "f" })
	plausible := where(columns, func(column int) bool { return !h.isLog(column) })
	switch {
	case len(f) == 1 && found > 0:
		return f[0], nil
	case len(candidates) > 1 && lastByCount && h.isValue(last) && found < n:
		return last, nil
	case len(candidates) > 1:
		return 0, h.faultf("any of %s may be the value; %s", h.list(candidates), howToName)
	case len(f) == 1 && isInside(plausible, f[0]) && slices.Index(plausible, f[0]) != n:
		return 0, h.faultf("f may be the value or a variable; %s", howToName)
	case len(candidates) == 1:
		return candidates[0], nil
	case lastByCount || len(columns) == 1 || !h.isLog(last) && (n == 0 || found < n):
		return last, nil
	case n > 0 && len(plausible) == n-found+1:
		return plausible[len(plausible)-1], nil
	}
	return 0, h.faultf("it is not clear which of %s is the value; %s", h.list(columns), howToName)
}

func isInside(columns []int, column int) bool {
	return columns[0] < column && column < columns[len(columns)-1]
}

// variablesBeside decides which of the other columns are variables too, beside the numbered ones.
func (h heading) variablesBeside(value int, numbered, others []int, n int) ([]int, error) {
	plausible := where(others, func(column int) bool { return !h.isLog(column) })
	inFileOrder := func(more []int) []int { return slices.Sorted(slices.Values(slices.Concat(numbered, more))) }
	// What the value parts from the variables is most often a note on the evaluation.
	sameSide := where(plausible, func(column int) bool { return (column < value) == (numbered == nil || numbered[0] < value) })
	if n > 0 {
		for _, more := range [][]int{plausible, others, sameSide} {
			if len(numbered)+len(more) == n && slices.IsSorted(numbered) {
				return inFileOrder(more), nil
			}
		}
	}
	switch {
	case numbered == nil:
		return plausible, nil
	case len(sameSide) == 0:
		return numbered, nil
	}
	return nil, h.faultf("%s may or may not be variables beside %s; give x0, whose length tells, or %s",
		h.list(sameSide), h.list(numbered), howToName)
}
