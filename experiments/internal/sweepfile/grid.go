package sweepfile

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// An axis is a setting or an option of a solver entry, with its values. The
// entry stands for every combination of them.
type axis struct {
	field
	isOption  bool
	inherited bool // from the top level
	values    []string
	quoted    []bool // for an option's values
}

func (r *reader) settingAxes(keys, top map[string]field) []axis {
	var axes []axis
	for _, key := range settingKeys() {
		a, read := axis{field: keys[key]}, r.setting
		if slices.Contains(conditionKeys(), key) {
			if read = r.condition; !a.Given() {
				a = axis{field: top[key], inherited: true}
			}
		}
		if a.Given() {
			a.values = distinct(r, r.NumberItems(a.field), read)
			axes = append(axes, a)
		}
	}
	return axes
}

func (r *reader) setting(f field) string {
	switch f.Key {
	case "plugin":
		return r.Text(f)
	case "restarts":
		return strconv.FormatBool(r.truth(f))
	case "noise":
		return r.choice(f, "noise", []string{noiseNone, noiseKnown, noiseAuto})
	}
	if names := r.Text(f); strings.Contains(names, ",") {
		r.Fail(f.Line, "a list needs brackets: write [%.80s]", names)
	}
	return strings.ToLower(r.Text(f))
}

// optionAxes returns the options in the order of their keys. An outside program
// may mind their letter case, and it or a plugin how a quoted value is spelt.
func (r *reader) optionAxes(options field, outside, plugin bool) []axis {
	var axes []axis
	for _, f := range r.flatten(options, "") {
		if !outside {
			f.Key = strings.ToLower(f.Key)
		}
		if !f.Given() {
			r.Fail(f.Line, "option %s has no value", f.Key)
		}
		a := axis{field: f, isOption: true}
		a.values = distinct(r, r.NumberItems(f), func(item field) string {
			quoted := item.Node.Style != 0 && item.Node.ShortTag() == "!!str"
			a.quoted = append(a.quoted, quoted && outside && IsLiteral(item.Node.Value))
			if quoted && (outside || plugin && strings.HasPrefix(f.Key, "prior.")) {
				return item.Node.Value
			}
			return r.optionValue(item)
		})
		axes = append(axes, a)
	}
	slices.SortStableFunc(axes, func(a, b axis) int { return cmp.Compare(a.Key, b.Key) })
	for i := 1; i < len(axes); i++ {
		if axes[i].Key == axes[i-1].Key {
			r.Fail(axes[i].Line, "%s was already given on line %d", axes[i].Key, axes[i-1].Line)
		}
	}
	return axes
}

// flatten returns the fields of a mapping, with {prior: {decay: 1}} as prior.decay.
func (r *reader) flatten(f field, prefix string) []field {
	var flat []field
	for _, entry := range r.Entries(f) {
		if !r.Spend(entry.Line, len(prefix)) {
			return nil
		}
		entry.Key = prefix + entry.Key
		if entry.IsMapping() && prefix == "" {
			flat = append(flat, r.flatten(entry, entry.Key+".")...)
		} else {
			flat = append(flat, entry)
		}
	}
	return flat
}

// optionValue gives each number and truth value one spelling.
func (r *reader) optionValue(f field) string {
	text := r.Numeral(f)
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return strconv.FormatInt(whole, 10)
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
			return strconv.FormatInt(int64(v), 10)
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	if lower := strings.ToLower(text); lower == "true" || lower == "false" {
		return lower
	}
	return text
}

// IsLiteral reports whether JSON would read text as a number or a truth value.
func IsLiteral(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return json.Valid([]byte(text)) && (err == nil || text == "true" || text == "false")
}

// grid returns a copy of base for each combination of values, the last axis
// varying fastest. Each is named after what sets it apart: the axes that vary
// or come from the top level or, if the entry has no name, all of them.
func grid(base Solver, axes []axis, size int) []Solver {
	solvers := make([]Solver, size)
	for i := range solvers {
		s := base
		s.Settings, s.Options = maps.Clone(base.Settings), maps.Clone(base.Options)
		s.Quoted = map[string]bool{}
		var labels []string
		stride := size
		for _, a := range axes {
			stride /= len(a.values)
			at := i / stride % len(a.values)
			value := a.values[at]
			if a.isOption && a.quoted[at] {
				s.Quoted[a.Key] = true
			}
			if a.isOption {
				s.Options[a.Key], s.OptionLines[a.Key] = value, a.Line
			} else {
				s.Settings[a.Key], s.SettingLines[a.Key] = value, a.Line
			}
			if a.Key == "plugin" && len(a.values) == 1 {
				value = filepath.Base(value)
			}
			if base.Name == "" && a.Key != "method" || base.Name != "" && (len(a.values) > 1 || a.inherited) {
				labels = append(labels, a.Key+"="+value)
			}
		}
		s.Name = cmp.Or(base.Name, s.Settings["method"])
		if len(labels) > 0 {
			s.Name += "[" + strings.Join(labels, " ") + "]"
		}
		solvers[i] = s
	}
	return solvers
}
