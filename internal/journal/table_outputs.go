package journal

import (
	"cmp"
	"slices"
)

// withOutputs is for a run with several outputs. They follow the file's order,
// but for a column that is named as the value, and for numbered ones.
func (h heading) withOutputs(variables []int, shape Shape) (layout, error) {
	if len(variables) != shape.Variables && shape.Variables > 0 {
		if !slices.IsSorted(variables) {
			return layout{}, h.faultf("the variables' order is not clear; name all %d of them x1, x2, and so on", shape.Variables)
		}
		variables = nil
	}
	rest := without(h.named(), variables...)
	value := where(rest, h.isValue)
	if len(value) > 1 {
		return layout{}, h.faultf("any of %s may be the value; keep one such name", h.list(value))
	}
	rest = where(without(rest, value...), func(column int) bool { return !h.isLog(column) })
	if shape.Variables == 0 && variables != nil && len(rest) > 0 && slices.Min(variables) < rest[0] && rest[0] < slices.Max(variables) {
		return layout{}, h.faultf("%s may be a variable or an output; give x0, whose length tells", h.list(rest[:1]))
	}
	if !slices.Contains(shape.Outputs, roleValue) {
		value = nil // the residuals' sum of squares
	}
	roles := shape.Outputs
	if variables == nil {
		n := cmp.Or(shape.Variables, len(rest)+len(value)-len(roles))
		if n < 1 || n > len(rest) || shape.anyResiduals() && shape.Variables == 0 {
			return layout{}, h.faultf("nothing says where the outputs begin; give x0, or name the variables x1, x2, and so on")
		}
		variables, rest = rest[:n], rest[n:]
	}
	if shape.anyResiduals() {
		roles = slices.Repeat([]string{roleResidual}, max(1, len(rest)))
	}
	outputs, fits := assign(roles, value, h.byNumber(rest))
	if !fits {
		return layout{}, h.faultf("the run needs %s, but beside the variables %s the file has %s",
			describeOutputs(shape.Outputs), h.list(variables), cmp.Or(h.list(without(h.named(), variables...)), "nothing"))
	}
	return layout{variables, outputs}, nil
}

// assign gives each role a column. The table may lack all those that are skipped.
func assign(roles []string, value, rest []int) (columns []int, fits bool) {
	lacksSkipped := len(value)+len(rest) < len(roles)
	for _, role := range roles {
		switch {
		case role == roleValue && len(value) > 0:
			columns = append(columns, value[0])
		case role == roleSkip && lacksSkipped:
			columns = append(columns, absent)
		case len(rest) == 0:
			return nil, false
		case role == roleSkip:
			columns, rest = append(columns, absent), rest[1:]
		default:
			columns, rest = append(columns, rest[0]), rest[1:]
		}
	}
	return columns, len(rest) == 0
}
