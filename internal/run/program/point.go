package program

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab/internal/option"
)

// formatLine writes coordinates so that they read back exactly.
func formatLine(x []float64) string {
	words := make([]string, len(x))
	for i, v := range x {
		words[i] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strings.Join(words, " ")
}

// formatArgument also reads back exactly. A negative number gets no exponent,
// because Python's argparse takes -3e-05 for an option.
func formatArgument(v float64) string {
	if v < 0 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// commandAt returns the command that the args protocol runs for a point.
func (p *Program) commandAt(x []float64) []string {
	command := slices.Clone(p.config.Command)
	if p.places == nil {
		for _, v := range x {
			command = append(command, formatArgument(v))
		}
		return command
	}
	for i, word := range command {
		command[i] = placeholder.ReplaceAllStringFunc(word, func(text string) string {
			if variable, found := p.places[text]; found {
				return formatArgument(x[variable])
			}
			return text
		})
	}
	return command
}

// placeholder matches {name}, and a shell's ${name} so as to leave that alone.
var placeholder = regexp.MustCompile(`\$?\{[^{}]+\}`)

// places gives the variable for each {name} of a command.
type places map[string]int

// findPlaces returns nil for a command that names no variable. Other braces are
// the program's own, as in awk.
func findPlaces(config Config) (places, error) {
	found, slip := places{}, error(nil)
	for _, word := range config.Command {
		for _, text := range placeholder.FindAllString(word, -1) {
			name := strings.Trim(text, "{}")
			if i := slices.Index(config.Names, name); i >= 0 {
				found[text] = i
			} else if near := option.Suggest(name, config.Names); near != "" && isSlip(name, near) {
				slip = fmt.Errorf("the command holds %s, but no variable has that name; the nearest is {%s}", text, near)
			}
		}
	}
	missing := slices.IndexFunc(config.Names, func(name string) bool { _, placed := found["{"+name+"}"]; return !placed })
	switch {
	case slip != nil && missing >= 0:
		return nil, slip
	case len(found) == 0:
		return nil, nil
	case config.Protocol != "" && config.Protocol != "args":
		return nil, fmt.Errorf("values are placed into the command only with the protocol args, not %s", config.Protocol)
	case missing >= 0:
		return nil, fmt.Errorf("the command has no {%s}, so the program would never get that variable; "+
			"place every variable, or none to have them appended", config.Names[missing])
	}
	return found, nil
}

// PlacedArguments returns a command's words from the first that holds a variable,
// with the option that this follows, if any. It returns nil if none holds one.
func PlacedArguments(command, names []string) []string {
	first := slices.IndexFunc(command, func(word string) bool {
		return slices.ContainsFunc(placeholder.FindAllString(word, -1), func(text string) bool {
			return slices.Contains(names, strings.Trim(text, "{}"))
		})
	})
	if first < 0 {
		return nil
	}
	if first > 1 && command[first][0] != '-' && strings.HasPrefix(command[first-1], "-") {
		first--
	}
	return command[first:]
}

func isSlip(written, name string) bool {
	return strings.EqualFold(strings.TrimSpace(written), name) || len(name) > 2 && written[0] != '$' && option.Resembles(written, name)
}
