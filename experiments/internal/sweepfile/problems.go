package sweepfile

import (
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/results"
	"github.com/buplab/buplab/internal/run/program"
)

// fixedSuite is the suite whose problems have dimensions of their own.
const fixedSuite = "more-wild"

// problems fills in the suite, problems, dimensions and instances of s.
func (r *reader) problems(s *Sweep, keys map[string]field) {
	suite, dims := keys["suite"], keys["dims"]
	if suite.given() {
		s.Suite = r.choice(suite, "suite", problems.Suites())
	}
	distinct(r, r.items(keys["problems"]), func(item field) string {
		p := r.problem(item, s.Suite)
		s.Problems = append(s.Problems, p)
		return p.Name
	})
	// A suite is run whole unless some of its problems are named.
	if !slices.ContainsFunc(s.Problems, func(p Problem) bool { return p.Command == nil }) {
		for _, name := range problems.Names(s.Suite) {
			s.Problems = append(s.Problems, Problem{Name: name})
		}
	}
	s.Dims = distinct(r, r.items(dims), func(f field) int { return r.count(f, problems.MaxDim, 0) })

	switch scalable := s.Suite != "" && s.Suite != fixedSuite; {
	case len(s.Problems) == 0:
		r.fail(suite.line, `nothing to solve; add "suite: paper", or list programs under "problems"`)
	case scalable && !dims.given():
		r.fail(suite.line, `suite %s needs dimensions; add a line such as "dims: [5, 10]"`, s.Suite)
	case !scalable && dims.given():
		r.fail(dims.line, "these problems have dimensions of their own; remove dims")
	}
	for i := 0; i < len(s.Problems) && r.err == nil; i++ {
		s.Instances = append(s.Instances, r.instances(s, &s.Problems[i], dims.line)...)
	}
}

func (r *reader) instances(s *Sweep, p *Problem, dimsLine int) []Instance {
	if p.Command != nil {
		return []Instance{{results.OwnSuite, p, len(p.X0)}}
	}
	if s.Suite == fixedSuite {
		fixed, _ := problems.New(s.Suite, p.Name, 0, 0) // the name was checked
		return []Instance{{s.Suite, p, len(fixed.Start)}}
	}
	// Rotating costs n³, and does not change which dimensions are allowed.
	if _, err := problems.New("paper", p.Name, slices.Min(s.Dims), 0); err != nil {
		r.fail(dimsLine, `%w; raise dims, or list the other problems under "problems"`, err)
	}
	var instances []Instance
	for _, n := range s.Dims {
		instances = append(instances, Instance{s.Suite, p, n})
	}
	return instances
}

func (r *reader) problem(item field, suite string) Problem {
	if !item.isMapping() {
		if suite == "" {
			r.fail(item.line, "problem %q needs a suite; add one of suite: %s", r.text(item), strings.Join(problems.Suites(), ", "))
		}
		return Problem{Name: r.choice(item, "problem", problems.Names(suite)), Line: item.line}
	}
	keys := r.fields(item, "name", "command", "x0", "minimum", "protocol", "eval_timeout")
	for _, required := range [][2]string{
		{"name", "what to call it in the results"},
		{"command", "the program that evaluates it"},
		{"x0", "the starting point"},
		{"minimum", "the lowest value known, against which errors are measured"},
	} {
		if f := keys[required[0]]; !f.given() || f.key == "name" && r.text(f) == "" {
			r.fail(item.line, "this problem lacks %q: %s", required[0], required[1])
			return Problem{}
		}
	}
	p := Problem{
		Name:        r.text(keys["name"]),
		Command:     r.command(keys["command"]),
		Protocol:    "args",
		EvalTimeout: r.duration(keys["eval_timeout"], 0),
		Minimum:     r.number(keys["minimum"]),
		Line:        keys["command"].line,
	}
	if f := keys["protocol"]; f.given() {
		p.Protocol = r.choice(f, "protocol", program.Protocols())
	}
	for _, coordinate := range r.numberItems(keys["x0"]) {
		p.X0 = append(p.X0, r.number(coordinate))
	}
	return p
}
