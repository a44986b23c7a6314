package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/results"
)

// Named returns the solver that has that name, or had it before [Study.Rename], or nil.
func (s *Study) Named(name string) *Solver {
	for _, solver := range s.Solvers {
		if solver.Name == name {
			return solver
		}
	}
	for _, solver := range s.Solvers {
		if slices.Contains(solver.formerNames, name) {
			return solver
		}
	}
	return nil
}

// Names lists the solvers.
func (v View) Names() []string {
	names := make([]string, len(v.Solvers))
	for i, solver := range v.Solvers {
		names[i] = solver.Name
	}
	return names
}

// Rename applies changes of the form "OLD=NEW", all at once. Solvers that end
// with the same name are joined, if they have no run in common.
func (s *Study) Rename(changes []string) error {
	names := map[*Solver]string{}
	for _, change := range changes {
		solver, name, err := s.parseChange(change)
		if err != nil {
			return err
		}
		if _, twice := names[solver]; twice {
			return fmt.Errorf("%s is renamed twice", solver.Name)
		}
		names[solver] = name
	}
	for solver, name := range names {
		solver.Name, solver.formerNames = name, append(solver.formerNames, solver.Name)
	}
	var kept []*Solver
	for _, solver := range s.Solvers {
		namesake := s.Named(solver.Name)
		if namesake == solver {
			kept = append(kept, solver)
			continue
		}
		if len(s.Match(solver, namesake).Instances) > 0 {
			return fmt.Errorf("two solvers with runs in common would both be called %q; give them different names", solver.Name)
		}
		namesake.join(solver)
	}
	s.keep(kept)
	return nil
}

// parseChange takes the longest old name that fits, since either name may hold a "=".
func (s *Study) parseChange(change string) (*Solver, string, error) {
	for end := strings.LastIndex(change, "="); end >= 0; end = strings.LastIndex(change[:end], "=") {
		solver, name := s.Named(strings.TrimSpace(change[:end])), strings.TrimSpace(change[end+1:])
		if solver != nil && name == "" {
			return nil, "", fmt.Errorf("the new name of %s is empty", solver.Name)
		} else if solver != nil {
			return solver, name, nil
		}
	}
	end := strings.LastIndex(change, "=")
	if end < 0 || s.Named(change) != nil {
		return nil, "", fmt.Errorf("to rename a solver write OLD=NEW, not %q", change)
	}
	return nil, "", option.Unknown("solver", change[:end], s.Names())
}

// Choose keeps the solvers that the patterns name, in their order. In a pattern,
// "*" stands for any text. The baseline stays too, and so do the peers unless
// some of them are named.
func (s *Study) Choose(patterns []string, baseline *Solver) error {
	if len(patterns) == 0 {
		return nil
	}
	var chosen []*Solver
	for _, pattern := range patterns {
		matches := s.matching(strings.TrimSpace(pattern))
		if len(matches) == 0 {
			return option.Unknown("solver", pattern, s.Names())
		}
		chosen = append(chosen, slices.DeleteFunc(matches, func(m *Solver) bool { return slices.Contains(chosen, m) })...)
	}
	peersChosen := slices.ContainsFunc(chosen, func(solver *Solver) bool { return solver.Recorded })
	for _, solver := range s.Solvers {
		if (solver == baseline || solver.Recorded && !peersChosen) && !slices.Contains(chosen, solver) {
			chosen = append(chosen, solver)
		}
	}
	s.keep(chosen)
	s.View = s.Where(func(i *Instance) bool {
		return slices.ContainsFunc(chosen, func(solver *Solver) bool { return solver.has(i) })
	})
	return nil
}

// matching takes the name of a grid, too, for all of its solvers.
func (s *Study) matching(pattern string) []*Solver {
	if solver := s.Named(pattern); solver != nil {
		return []*Solver{solver}
	}
	return slices.DeleteFunc(slices.Clone(s.Solvers), func(solver *Solver) bool {
		return !slices.ContainsFunc(append([]string{solver.Name, solver.Grid.Name}, solver.formerNames...), func(name string) bool {
			return name != "" && results.Matches(pattern, name)
		})
	})
}

func (s *Study) keep(solvers []*Solver) {
	s.Solvers = solvers
	for i, solver := range solvers {
		solver.Index = i
	}
}

// join adds the runs of other that s lacks.
func (s *Solver) join(other *Solver) {
	s.formerNames = append(s.formerNames, other.formerNames...)
	for instance, o := range other.outcomes {
		if !s.has(instance) {
			s.outcomes[instance] = o
		}
	}
}
