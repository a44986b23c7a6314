package study

import (
	"math"
	"slices"

	"github.com/buplab/buplab/experiments/internal/stats"
	"github.com/buplab/buplab/internal/results"
)

// View is some solvers and some instances of a study.
type View struct {
	Solvers   []*Solver
	Instances []*Instance
}

// Where keeps the instances that pass a test.
func (v View) Where(keep func(*Instance) bool) View {
	v.Instances = slices.DeleteFunc(slices.Clone(v.Instances), func(i *Instance) bool { return !keep(i) })
	return v
}

// GroupBy splits a view by a key of its instances, in order of first appearance.
func GroupBy[Key comparable](v View, key func(*Instance) Key) []View {
	var groups []View
	position := map[Key]int{}
	for _, instance := range v.Instances {
		k := key(instance)
		if _, seen := position[k]; !seen {
			position[k] = len(groups)
			groups = append(groups, View{Solvers: v.Solvers})
		}
		group := &groups[position[k]]
		group.Instances = append(group.Instances, instance)
	}
	return groups
}

// Present keeps the solvers that have any run in the view.
func (v View) Present() View {
	v.Solvers = slices.DeleteFunc(slices.Clone(v.Solvers), func(s *Solver) bool {
		return !slices.ContainsFunc(v.Instances, s.has)
	})
	return v
}

// Match lines up the given solvers on the instances that all of them have.
func (v View) Match(solvers ...*Solver) Matched {
	matched := Matched{View: v.Where(func(i *Instance) bool {
		return !slices.ContainsFunc(solvers, func(s *Solver) bool { return !s.has(i) })
	})}
	matched.Solvers = solvers
	for _, solver := range solvers {
		for _, instance := range matched.Instances {
			matched.Floor = max(matched.Floor, solver.outcomes[instance].floor)
		}
	}
	return matched
}

// StopAt is the highest error at which any run was to be cut short.
func (v View) StopAt() (highest float64) {
	for _, solver := range v.Solvers {
		for _, instance := range v.Instances {
			highest = max(highest, solver.outcomes[instance].stopAt)
		}
	}
	return highest
}

// MatchAll lines up every solver that is present.
func (v View) MatchAll() Matched { return v.Match(v.Present().Solvers...) }

func (s *Solver) has(instance *Instance) bool {
	_, ok := s.outcomes[instance]
	return ok
}

// Matched is a view in which every solver has every instance. Its methods
// return one value for each instance, in order. A level is an index into
// [results.Tolerances].
type Matched struct {
	View
	// Floor is the smallest error that every run had the chance to reach.
	// Smaller errors count as equal to it.
	Floor float64
}

func (m Matched) each(s *Solver, value func(*Instance, outcome) float64) []float64 {
	values := make([]float64, len(m.Instances))
	for i, instance := range m.Instances {
		values[i] = value(instance, s.outcomes[instance])
	}
	return values
}

// reached reports whether a run met a tolerance within every solver's budget.
func (m Matched) reached(i *Instance, o outcome, level int) bool {
	return o.hits[level] > 0 && !slices.ContainsFunc(m.Solvers, func(s *Solver) bool {
		budget := s.outcomes[i].budget
		return budget > 0 && o.hits[level] > budget*(i.N+1)
	})
}

// Costs returns the evaluations that each run took to reach a tolerance, or +Inf.
func (m Matched) Costs(s *Solver, level int) []float64 {
	return m.each(s, func(i *Instance, o outcome) float64 {
		if !m.reached(i, o, level) {
			return math.Inf(1)
		}
		return float64(o.hits[level])
	})
}

// Successes returns 1 for each run that reached a tolerance, and otherwise 0.
// Under noise a solver cannot tell its best point, so only its answer counts.
func (m Matched) Successes(s *Solver, level int) []float64 {
	return m.each(s, func(i *Instance, o outcome) float64 {
		if (i.Noise == 0 && m.reached(i, o, level)) || (i.Noise > 0 && o.relError < results.Tolerances()[level]) {
			return 1
		}
		return 0
	})
}

// Errors returns the relative error of each run's answer, raised to the floor.
func (m Matched) Errors(s *Solver) []float64 {
	return m.each(s, func(_ *Instance, o outcome) float64 { return max(m.Floor, o.relError) })
}

// Clusters splits a view into its problem–dimension pairs, whose runs differ
// only in their seeds. These are the units of the paper's tests.
func (m Matched) Clusters() []Matched {
	return m.split(func(i *Instance) Instance {
		cluster := *i
		cluster.Seed = 0
		return cluster
	})
}

// Units splits a view into what can be taken as independent: its problems, each
// with all its dimensions and seeds, and with its namesakes in other suites. The
// runs of a single problem are split by seed, or else by dimension.
func (m Matched) Units() []Matched {
	if problems := m.split(func(i *Instance) Instance { return Instance{Problem: i.Problem} }); len(problems) > 1 {
		return problems
	}
	if seeds := m.split(func(i *Instance) Instance { return Instance{Seed: i.Seed} }); len(seeds) > 1 {
		return seeds
	}
	return m.split(func(i *Instance) Instance { return Instance{N: i.N} })
}

func (m Matched) split(key func(*Instance) Instance) []Matched {
	var parts []Matched
	for _, group := range GroupBy(m.View, key) {
		parts = append(parts, Matched{View: group, Floor: m.Floor})
	}
	return parts
}

// MedianCurve returns the median over the runs of the lowest error so far,
// against the cost in simplex gradients. A run that has ended keeps its last
// error. Runs from tables have no curves.
func (m Matched) MedianCurve(s *Solver) (gradients, errors []float64) {
	var curves [][]float32
	var longest int
	for _, instance := range m.Instances {
		if curve := s.outcomes[instance].curve; curve != nil {
			curves = append(curves, curve)
			longest = max(longest, len(curve))
		}
	}
	values := make([]float64, len(curves))
	for i := range longest {
		for j, curve := range curves {
			values[j] = float64(curve[min(i, len(curve)-1)])
		}
		gradients, errors = append(gradients, checkpoint(i)), append(errors, stats.Median(values))
	}
	return gradients, errors
}

// HasCurves reports whether any of the solver's runs has a curve.
func (s *Solver) HasCurves() bool {
	for _, o := range s.outcomes {
		if o.curve != nil {
			return true
		}
	}
	return false
}
