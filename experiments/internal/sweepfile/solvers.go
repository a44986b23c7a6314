package sweepfile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/buplab/buplab/internal/results"
)

const (
	defaultMethod  = "bup"
	defaultTimeout = time.Minute
)

// methodKeys returns the settings that an outside solver lacks.
func methodKeys() []string {
	return []string{"method", "prior", "repair", "subproblem", "plugin", "restarts"}
}

// settingKeys returns the keys of [Solver.Settings].
func settingKeys() []string { return slices.Concat(methodKeys(), []string{"noise"}, conditionKeys()) }

func (r *reader) solvers(top map[string]field, suite string) []Solver {
	f := top["solvers"]
	if !f.Given() {
		r.Fail(f.Line, `no solvers; add a line such as "solvers: [bup, newuoa]"`)
	}
	var solvers []Solver
	lines := map[string]int{}
	for _, item := range r.Items(f) {
		if r.Err != nil {
			break
		}
		for _, solver := range r.solverEntry(item, top, maxSolvers-len(solvers)) {
			// CUTEst's scoring is of a single descent.
			if suite == results.CUTEstSuite && solver.Command == nil && solver.Settings["restarts"] == "" {
				solver.Settings["restarts"] = "false"
			}
			if first, taken := lines[solver.Name]; taken {
				r.Fail(item.Line, `the solver on line %d is also called %q; give one of them another "name"`, first, solver.Name)
			}
			lines[solver.Name] = item.Line
			solvers = append(solvers, solver)
		}
	}
	return solvers
}

// solverEntry returns the solvers that one entry stands for: at most room.
func (r *reader) solverEntry(item field, top map[string]field, room int) []Solver {
	keys := map[string]field{"method": {Key: "method", Line: item.Line, Node: item.Node}}
	if item.IsMapping() {
		keys = r.Fields(item, append(settingKeys(), "name", "options", "command", "timeout", "takes", "plugin_timeout", "plugin_sha256", "reveal_problem")...)
		if r.Err != nil && strings.Contains(r.Err.Error(), "unknown key") {
			r.Err = fmt.Errorf(`%w; a method's options go under "options", and what all solvers share, such as "budget", at the top level`, r.Err)
		}
	}
	base := Solver{
		Name: r.Text(keys["name"]), Line: item.Line,
		Settings: map[string]string{}, Options: map[string]string{},
		SettingLines: map[string]int{}, OptionLines: map[string]int{},
	}
	if keys["command"].Given() {
		r.outsideSolver(&base, keys)
	} else {
		base.Settings["method"] = defaultMethod
		for _, f := range []field{keys["timeout"], keys["takes"]} {
			if f.Given() {
				r.Fail(f.Line, `%s applies only to an outside solver, which has a "command"`, f.Key)
			}
		}
	}
	r.pluginKeys(&base, keys)
	axes := append(r.settingAxes(keys, top), r.optionAxes(keys["options"], base.Command != nil, keys["plugin"].Given())...)
	size, text := 1.0, len(base.Name)+len(strings.Join(base.Command, " "))
	for _, a := range axes {
		size *= float64(len(a.values))
		longest := 0
		for _, value := range a.values {
			longest = max(longest, len(value))
		}
		text += len(a.Key) + longest
	}
	if size > float64(room) {
		r.Fail(item.Line, "with its grids written out, the sweep passes the limit of %d solvers", maxSolvers)
	}
	if r.Err != nil || !r.Spend(item.Line, int(size)*text) {
		return nil
	}
	return grid(base, axes, int(size))
}

func (r *reader) outsideSolver(s *Solver, keys map[string]field) {
	s.Command, s.SettingLines["command"] = r.Command(keys["command"]), keys["command"].Line
	s.Timeout = r.duration(keys["timeout"], defaultTimeout)
	if s.Name == "" {
		r.Fail(s.Line, `an outside solver needs a "name"`)
	}
	s.Takes = distinct(r, r.Items(keys["takes"]), func(f field) string { return r.choice(f, "feature", Features{true, true, true}.Words()) })
	slices.Sort(s.Takes)
	for _, key := range methodKeys() {
		if f := keys[key]; f.Given() {
			r.Fail(f.Line, `%s does not apply to an outside solver; what its program should get goes under "options"`, key)
		}
	}
}

func (r *reader) pluginKeys(s *Solver, keys map[string]field) {
	timeout, sum := keys["plugin_timeout"], keys["plugin_sha256"]
	s.PluginTimeout, s.PluginSHA256 = r.duration(timeout, 0), strings.ToLower(r.Text(sum))
	reveal := keys["reveal_problem"]
	s.RevealProblem = reveal.Given() && r.truth(reveal)
	for _, f := range []field{timeout, sum, reveal} {
		if f.Given() && !keys["plugin"].Given() {
			r.Fail(f.Line, `%s applies only to a solver with a "plugin"`, f.Key)
		}
	}
	if keys["prior"].Given() && keys["plugin"].Given() {
		r.Fail(keys["plugin"].Line, "a plugin is a prior; give one or the other")
	}
}
