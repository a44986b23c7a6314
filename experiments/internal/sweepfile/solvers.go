package sweepfile

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	defaultMethod  = "bup"
	defaultTimeout = time.Minute
)

// settingKeys returns the keys of [Solver.Settings].
func settingKeys() []string {
	return []string{"method", "prior", "repair", "subproblem", "plugin", "restarts", "noise"}
}

// An axis is a setting or an option of a solver entry, with its values. The
// entry stands for every combination of them.
type axis struct {
	field
	isOption bool
	values   []string
}

func (r *reader) solvers(f field) []Solver {
	if !f.given() {
		r.fail(f.line, `no solvers; add a line such as "solvers: [bup, newuoa]"`)
	}
	var solvers []Solver
	lines := map[string]int{}
	for _, item := range r.items(f) {
		for _, solver := range r.solverEntry(item, maxSolvers-len(solvers)) {
			if first, taken := lines[solver.Name]; taken {
				r.fail(item.line, `the solver on line %d is also called %q; give one of them another "name"`, first, solver.Name)
			}
			lines[solver.Name] = item.line
			solvers = append(solvers, solver)
		}
	}
	return solvers
}

// solverEntry returns the solvers that one entry stands for: at most room.
func (r *reader) solverEntry(item field, room int) []Solver {
	keys := map[string]field{"method": {"method", item.line, item.node}}
	if item.isMapping() {
		keys = r.fields(item, append(settingKeys(), "name", "options", "command", "timeout", "plugin_timeout", "plugin_sha256", "reveal_problem")...)
	}
	base := Solver{
		Name: r.text(keys["name"]), Line: item.line,
		Settings: map[string]string{}, Options: map[string]string{},
		SettingLines: map[string]int{}, OptionLines: map[string]int{},
	}
	if keys["command"].given() {
		r.outsideSolver(&base, keys)
	} else {
		base.Settings["method"] = defaultMethod
		if f := keys["timeout"]; f.given() {
			r.fail(f.line, `timeout applies only to an outside solver, which has a "command"`)
		}
	}
	r.pluginKeys(&base, keys)
	axes := append(r.settingAxes(keys), r.optionAxes(keys["options"], base.Command != nil)...)
	size := 1.0
	for _, a := range axes {
		size *= float64(len(a.values))
	}
	if size > float64(room) {
		r.fail(item.line, "with its grids written out, the sweep passes the limit of %d solvers", maxSolvers)
	}
	if r.err != nil {
		return nil
	}
	return grid(base, axes, int(size))
}

func (r *reader) outsideSolver(s *Solver, keys map[string]field) {
	s.Command, s.SettingLines["command"] = r.command(keys["command"]), keys["command"].line
	s.Timeout = r.duration(keys["timeout"], defaultTimeout)
	if s.Name == "" {
		r.fail(s.Line, `an outside solver needs a "name"`)
	}
	for _, key := range settingKeys() {
		if f := keys[key]; f.given() && key != "noise" {
			r.fail(f.line, `%s does not apply to an outside solver; what its program should get goes under "options"`, key)
		}
	}
}

func (r *reader) pluginKeys(s *Solver, keys map[string]field) {
	timeout, sum := keys["plugin_timeout"], keys["plugin_sha256"]
	s.PluginTimeout, s.PluginSHA256 = r.duration(timeout, 0), strings.ToLower(r.text(sum))
	reveal := keys["reveal_problem"]
	s.RevealProblem = reveal.given() && r.truth(reveal)
	for _, f := range []field{timeout, sum, reveal} {
		if f.given() && !keys["plugin"].given() {
			r.fail(f.line, `%s applies only to a solver with a "plugin"`, f.key)
		}
	}
	if keys["prior"].given() && keys["plugin"].given() {
		r.fail(keys["plugin"].line, "a plugin is a prior; give one or the other")
	}
}

func (r *reader) settingAxes(keys map[string]field) []axis {
	var axes []axis
	for _, key := range settingKeys() {
		if f := keys[key]; f.given() {
			axes = append(axes, axis{field: f, values: distinct(r, r.items(f), r.setting)})
		}
	}
	return axes
}

func (r *reader) setting(f field) string {
	switch f.key {
	case "plugin":
		return r.text(f)
	case "restarts":
		return strconv.FormatBool(r.truth(f))
	case "noise":
		return r.choice(f, "noise", []string{NoiseNone, NoiseKnown, NoiseAuto})
	}
	if names := r.text(f); strings.Contains(names, ",") {
		r.fail(f.line, "a list needs brackets: write [%.80s]", names)
	}
	return strings.ToLower(r.text(f))
}

// optionAxes returns the options in the order of their keys. Letter case is kept
// for an outside program, which may mind it.
func (r *reader) optionAxes(options field, keepCase bool) []axis {
	var axes []axis
	for _, f := range r.flatten(options, "") {
		if !keepCase {
			f.key = strings.ToLower(f.key)
		}
		if !f.given() {
			r.fail(f.line, "option %s has no value", f.key)
		}
		axes = append(axes, axis{f, true, distinct(r, r.numberItems(f), r.optionValue)})
	}
	slices.SortStableFunc(axes, func(a, b axis) int { return cmp.Compare(a.key, b.key) })
	for i := 1; i < len(axes); i++ {
		if axes[i].key == axes[i-1].key {
			r.fail(axes[i].line, "%s was already given on line %d", axes[i].key, axes[i-1].line)
		}
	}
	return axes
}

// flatten returns the fields of a mapping, with {prior: {decay: 1}} as prior.decay.
func (r *reader) flatten(f field, prefix string) []field {
	var flat []field
	for _, entry := range r.entries(f) {
		entry.key = prefix + entry.key
		if entry.isMapping() && prefix == "" {
			flat = append(flat, r.flatten(entry, entry.key+".")...)
		} else {
			flat = append(flat, entry)
		}
	}
	return flat
}

// optionValue gives each number and truth value one spelling.
func (r *reader) optionValue(f field) string {
	text := r.numeral(f)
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

// grid returns a copy of base for each combination of values, the last axis
// varying fastest. Each is named after what sets it apart: the axes that vary
// or, if the entry has no name, all of them.
func grid(base Solver, axes []axis, size int) []Solver {
	solvers := make([]Solver, size)
	for i := range solvers {
		s := base
		s.Settings, s.Options = maps.Clone(base.Settings), maps.Clone(base.Options)
		var labels []string
		stride := size
		for _, a := range axes {
			stride /= len(a.values)
			value := a.values[i/stride%len(a.values)]
			if a.isOption {
				s.Options[a.key], s.OptionLines[a.key] = value, a.line
			} else {
				s.Settings[a.key], s.SettingLines[a.key] = value, a.line
			}
			if a.key == "plugin" && len(a.values) == 1 {
				value = filepath.Base(value)
			}
			if base.Name == "" && a.key != "method" || base.Name != "" && len(a.values) > 1 {
				labels = append(labels, a.key+"="+value)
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
