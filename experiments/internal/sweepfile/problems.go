package sweepfile

import (
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/results"
)

// Suites lists the suites that a sweep may name.
func Suites() []string {
	return append(problems.Suites(), problems.ConstrainedSuite, results.CUTEstSuite)
}

// problems fills in the problems, dimensions and instances of s.
func (r *reader) problems(s *Sweep, keys map[string]field) {
	if s.Suite == results.CUTEstSuite {
		r.cutestProblems(s, keys)
	} else {
		r.builtInProblems(s, keys)
	}
	suite, dims := keys["suite"], keys["dims"]
	s.Dims = distinct(r, r.Items(dims), func(f field) int { return r.count(f, problems.MaxDim, 0) })
	switch {
	case len(s.Problems) == 0:
		r.Fail(suite.Line, `nothing to solve; add "suite: paper", or list programs under "problems"`)
	case s.scalable() && !dims.Given():
		r.Fail(suite.Line, `suite %s needs dimensions; add a line such as "dims: [5, 10]"`, s.Suite)
	case s.Suite == results.CUTEstSuite && dims.Given():
		r.Fail(dims.Line, "these problems have dimensions of their own; choose among them by min_dim and max_dim")
	case !s.scalable() && dims.Given():
		r.Fail(dims.Line, "these problems have dimensions of their own; remove dims")
	}
	for i := 0; i < len(s.Problems) && r.Err == nil; i++ {
		s.Instances = append(s.Instances, r.instances(s, &s.Problems[i], dims.Line)...)
	}
}

func (s *Sweep) scalable() bool { return s.Suite == "paper" || s.Suite == "rotated" }

func (r *reader) builtInProblems(s *Sweep, keys map[string]field) {
	for _, key := range cutestKeys() {
		if f := keys[key]; f.Given() {
			r.Fail(f.Line, `%s applies only to "suite: cutest"`, key)
		}
	}
	s.Problems = r.listed(keys["problems"], func(item field) Problem {
		switch {
		case r.hasKey(item, "sif"):
			r.Fail(item.Line, `a SIF file needs "suite: cutest"`)
		case s.Suite == "":
			r.Fail(item.Line, "problem %q needs a suite; add one of suite: %s", r.Text(item), strings.Join(Suites(), ", "))
		}
		return Problem{Name: r.choice(item, "problem", problems.Names(s.Suite)), Line: item.Line}
	})
	if allOwn(s.Problems) {
		for _, name := range problems.Names(s.Suite) {
			s.Problems = append(s.Problems, Problem{Name: name})
		}
	}
}

// listed reads the list of problems. Those that are not users' programs go to ofSuite.
func (r *reader) listed(list field, ofSuite func(field) Problem) []Problem {
	var listed []Problem
	distinct(r, r.Items(list), func(item field) string {
		read := ofSuite
		if item.IsMapping() && !r.hasKey(item, "sif") {
			read = r.ownProblem
		}
		listed = append(listed, read(item))
		return listed[len(listed)-1].Name
	})
	return listed
}

func (r *reader) hasKey(f field, key string) bool {
	return f.IsMapping() && slices.ContainsFunc(r.Entries(f), func(entry field) bool { return strings.EqualFold(entry.Key, key) })
}

// allOwn reports whether none of a suite's problems is named, so that it is run whole.
func allOwn(listed []Problem) bool {
	return !slices.ContainsFunc(listed, func(p Problem) bool { return p.Command == nil })
}

func (r *reader) instances(s *Sweep, p *Problem, dimsLine int) []Instance {
	switch {
	case p.Command != nil:
		return []Instance{{results.OwnSuite, p, len(p.X0)}}
	case p.SIF != nil:
		return []Instance{{s.Suite, p, len(p.SIF.Start)}}
	case !s.scalable():
		fixed, _ := problems.New(s.Suite, p.Name, 0, 0) // the name was checked
		p.Has = Features{
			Bounds: fixed.Lower != nil, Residuals: fixed.Residuals != nil,
			Constraints: fixed.Inequalities != nil || fixed.Equations != nil,
		}
		return []Instance{{s.Suite, p, len(fixed.Start)}}
	}
	// Rotating costs n³, and does not change which dimensions are allowed.
	if _, err := problems.New("paper", p.Name, slices.Min(s.Dims), 0); err != nil {
		r.Fail(dimsLine, `%w; raise dims, or list the other problems under "problems"`, err)
	}
	var instances []Instance
	for _, n := range s.Dims {
		instances = append(instances, Instance{s.Suite, p, n})
	}
	return instances
}
