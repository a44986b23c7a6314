package buplab

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/option"
)

// methodEntry is a method of the catalogue.
type methodEntry struct {
	name, summary             string
	prior, repair, subproblem slot
	// new returns a pointer to the method with its default options.
	new func(framework.Parts) framework.Method
}

// slot says what a method takes as one of its three parts.
type slot struct {
	// part names the default. It is empty if the method has no such part.
	part string
	// presets are the method's own defaults for that part's options.
	presets map[string]string
	// refuses gives the reason against a part's name; under anyPart, against
	// every part but the default.
	refuses map[string]string
}

const anyPart = "*"

// partEntry is a part of the catalogue.
type partEntry[T any] struct {
	name, summary string
	// new returns a pointer to the part with its default options.
	new func() T
}

func (e methodEntry) key() string  { return e.name }
func (e partEntry[T]) key() string { return e.name }

func lookUp[E interface{ key() string }](role, name string, entries []E) (found E, err error) {
	names := make([]string, len(entries))
	for i, entry := range entries {
		if names[i] = entry.key(); strings.EqualFold(name, names[i]) {
			return entry, nil
		}
	}
	return found, option.Unknown(role, name, names)
}

func (s slot) presetList() []keyValue {
	var presets []keyValue
	for _, key := range slices.Sorted(maps.Keys(s.presets)) {
		presets = append(presets, keyValue{key, s.presets[key]})
	}
	return presets
}

// refusal returns the reason against replacing the slot's default, or nil.
func (s slot) refusal(role, name string) error {
	reason, refused := s.refuses[name]
	if !refused {
		reason, refused = s.refuses[anyPart]
	}
	switch {
	case s.part == "" && refused:
		return fmt.Errorf("it takes no %s: %s", role, reason)
	case s.part == "":
		return fmt.Errorf("it takes no %s", role)
	case refused:
		return fmt.Errorf("it cannot use the %s %s: %s", role, name, reason)
	}
	return nil
}
