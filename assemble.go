package buplab

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/option"
)

// choice is the part that the caller asked for: by name, its own, or neither.
type choice[T any] struct {
	name string
	own  *T
}

func (c choice[T]) made() bool { return c.name != "" || c.own != nil }

// assembly is a method with the parts that it was built from.
type assembly struct {
	framework.Method
	parts  framework.Parts
	config *config
}

// Minimize begins with fresh parts, so that a second run on a journal takes the
// path that a resumed one will.
func (a assembly) Minimize(run *framework.Run) error {
	fresh, err := a.config.assemble()
	if err != nil {
		return err
	}
	return fresh.Method.Minimize(run)
}

// ValidateDim implements [option.DimValidator].
func (a assembly) ValidateDim(n int) error {
	for _, component := range []any{a.Method, a.parts.Prior, a.parts.Repair, a.parts.Subproblem} {
		if checked, ok := component.(option.DimValidator); ok {
			if err := checked.ValidateDim(n); err != nil {
				return fmt.Errorf("method %s: %w", a.config.method, err)
			}
		}
	}
	return nil
}

// methodEntry returns the chosen method's entry, made up if it is the caller's own.
func (c *config) methodEntry() (methodEntry, error) {
	switch {
	case c.ownMethod == nil:
		return lookUp("method", c.method, methods())
	case *c.ownMethod == nil:
		return methodEntry{}, errors.New("the method is nil")
	}
	return methodEntry{name: c.method, new: func(framework.Parts) framework.Method { return *c.ownMethod }}, nil
}

// assemble builds the chosen method from fresh parts, with all options checked.
func (c *config) assemble() (assembly, error) {
	entry, err := c.methodEntry()
	if err != nil {
		return assembly{}, err
	}
	c.method = entry.name
	options, err := optionsByRole(c.options)
	if err != nil {
		return assembly{}, err
	}

	var built framework.Parts
	var errs [3]error
	built.Prior, errs[0] = buildPart("prior", entry.prior, c.prior, priors(), options)
	built.Repair, errs[1] = buildPart("repair", entry.repair, c.repair, repairs(), options)
	built.Subproblem, errs[2] = buildPart("subproblem", entry.subproblem, c.subproblem, subproblems(), options)
	if err = errors.Join(errs[:]...); err == nil {
		method := entry.new(c.withWholePrior(built, entry.prior))
		if err = configure(method, options["method"]); err == nil {
			return assembly{method, built, c}, nil
		}
	}
	return assembly{}, fmt.Errorf("method %s: %w", entry.name, err)
}

// optionsByRole sorts options by their prefix, which it removes.
func optionsByRole(options []keyValue) (map[string][]keyValue, error) {
	byRole := map[string][]keyValue{}
	for _, o := range options {
		role, key, prefixed := strings.Cut(strings.TrimSpace(o.key), ".")
		if !prefixed {
			role, key = "method", role
		}
		role = strings.ToLower(role)
		if roles := []string{"method", "prior", "repair", "subproblem"}; !slices.Contains(roles, role) {
			return nil, fmt.Errorf("option %s: %w", o.key, option.Unknown("prefix", role, roles[1:]))
		}
		byRole[role] = append(byRole[role], keyValue{key, o.value})
	}
	return byRole, nil
}

func buildPart[T any](role string, s slot, chosen choice[T], entries []partEntry[T], byRole map[string][]keyValue) (T, error) {
	var none T
	options := byRole[role]
	if s.part == "" && !chosen.made() && len(options) == 0 {
		return none, nil
	}
	if chosen.own != nil {
		if any(*chosen.own) == nil {
			return none, fmt.Errorf("the %s is nil", role)
		}
		if err := s.refusal(role, "of your own"); err != nil {
			return none, err
		}
		return *chosen.own, prefixError(role, configure(*chosen.own, options))
	}
	if s.part == "" {
		return none, s.refusal(role, chosen.name)
	}
	if !chosen.made() {
		chosen.name = s.part
	}
	entry, err := lookUp(role, chosen.name, entries)
	if err != nil {
		return none, err
	}
	if entry.name == s.part {
		options = append(s.presetList(), options...)
	} else if err := s.refusal(role, entry.name); err != nil {
		return none, err
	}
	part := entry.new()
	return part, prefixError(role+" "+entry.name, configure(part, options))
}

// configure sets the options of a method or part, and checks them together.
func configure(target any, options []keyValue) error {
	for _, o := range options {
		if err := option.Set(target, o.key, o.value); err != nil {
			return err
		}
	}
	if err := option.Validate(target); err != nil {
		return err
	}
	if checked, ok := target.(interface{ Validate() error }); ok {
		return checked.Validate()
	}
	return nil
}

func prefixError(prefix string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", prefix, err)
}
