package buplab

import (
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/option"
)

// Component describes a method or a part that can be chosen by name.
type Component struct {
	// Role is "method", "prior", "repair" or "subproblem".
	Role    string `json:"role"`
	Name    string `json:"name"`
	Summary string `json:"summary"`
	// Parts names a method's default part for each role that it has.
	Parts map[string]string `json:"parts,omitempty"`
	// Options are what [WithOption] can set. A method's include the options of
	// its parts for which it has another default.
	Options []OptionInfo `json:"options,omitempty"`
}

// OptionInfo describes one key of [WithOption].
type OptionInfo struct {
	Key     string `json:"key"`
	Default string `json:"default"`
	Help    string `json:"help"`
}

// Catalog lists the methods, priors, repair strategies and subproblem solvers.
func Catalog() []Component {
	var all []Component
	for _, entry := range methods() {
		all = append(all, entry.describe())
	}
	all = appendParts(all, "prior", priors())
	all = appendParts(all, "repair", repairs())
	return appendParts(all, "subproblem", subproblems())
}

// NewPrior returns a prior of the [Catalog] with its default options, for a
// prior of one's own to build on or fall back on.
func NewPrior(name string) (framework.PriorSource, error) {
	entry, err := lookUp("prior", name, priors())
	if err != nil {
		return nil, err
	}
	return entry.new(), nil
}

func (e methodEntry) describe() Component {
	component := Component{
		Role: "method", Name: e.name, Summary: e.summary,
		Parts: map[string]string{}, Options: describeOptions("", e.new(framework.Parts{})),
	}
	add := func(role string, s slot) {
		if s.part != "" {
			component.Parts[role] = s.part
		}
		for _, preset := range s.presetList() {
			component.Options = append(component.Options,
				OptionInfo{role + "." + preset.key, preset.value, "see " + role + " " + s.part})
		}
	}
	add("prior", e.prior)
	add("repair", e.repair)
	add("subproblem", e.subproblem)
	return component
}

func appendParts[T any](all []Component, role string, entries []partEntry[T]) []Component {
	for _, entry := range entries {
		all = append(all, Component{
			Role: role, Name: entry.name, Summary: entry.summary, Options: describeOptions(role+".", entry.new()),
		})
	}
	return all
}

func describeOptions(prefix string, target any) []OptionInfo {
	var infos []OptionInfo
	for _, info := range option.List(target) {
		infos = append(infos, OptionInfo{prefix + info.Key, info.Value, info.Help})
	}
	return infos
}
