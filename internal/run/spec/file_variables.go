package spec

import (
	"slices"
	"strconv"

	"gopkg.in/yaml.v3"

	"github.com/buplab/buplab/internal/yamlfile"
)

// variables reads the list that gives x0, names, bounds, scales and log one variable at a time.
func (f *fileReader) variables(list yamlfile.Field) {
	const example = "- {name: mass, start: 1.5, lower: 0}"
	if !list.Given() || list.Node.Kind != yaml.SequenceNode {
		f.Fail(list.Line, "variables must be a list, with a line such as %q for each", example)
		return
	}
	var variables []map[string]yamlfile.Field
	for _, item := range f.Items(list) {
		if !item.IsMapping() {
			f.Fail(item.Line, "write each variable as in %q", example)
		}
		variables = append(variables, f.Fields(item, "name", "start", "lower", "upper", "scale", "log"))
		f.run.variables = append(f.run.variables, place{f.File, item.Line})
	}
	for _, c := range []column{
		{"name", "names", ""}, {"start", "x0", ""}, {"lower", "lower", "-inf"}, {"upper", "upper", "inf"}, {"scale", "scale", ""},
	} {
		f.setColumn(c.key, list.Line, f.column(variables, c))
	}
	var logs []string
	for i, variable := range variables {
		var isLog truth
		if field := variable["log"]; field.Given() && isLog.Set(f.Text(field)) != nil {
			f.Fail(field.Line, "log must be true or false, not %q", f.Text(field))
		} else if isLog {
			logs = append(logs, strconv.Itoa(i+1))
		}
	}
	f.setColumn("log", list.Line, logs)
}

// A column is one field of every variable, and the key of the run that it fills.
type column struct {
	field, key string
	absent     string // the value of a variable that lacks the field, if it may
}

// column returns nil if no variable has the field.
func (f *fileReader) column(variables []map[string]yamlfile.Field, c column) (items []string) {
	if !slices.ContainsFunc(variables, func(v map[string]yamlfile.Field) bool { return v[c.field].Given() }) {
		return nil
	}
	for _, variable := range variables {
		field, item := variable[c.field], c.absent
		switch {
		case !field.Given() && c.absent == "":
			f.Fail(field.Line, "this variable lacks a %q, which the others have", c.field)
		case field.Given() && c.field == "name":
			item = f.Text(field)
		case field.Given():
			if item = f.number(field); new(number).Set(item) != nil {
				f.Fail(field.Line, "%s must be a number such as 0.5 or 1e-3, not %q", c.field, item)
			}
		}
		items = append(items, item)
	}
	return items
}

func (f *fileReader) setColumn(name string, line int, items []string) {
	if items == nil {
		return
	}
	if err := f.claim(name, line).setItems(items); err != nil {
		f.Fail(line, "%s: %w", name, err)
	}
}
