package main

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

var (
	flagLine       = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`)
	aliasLine      = regexp.MustCompile(`(?m)^Aliases:\n  (.*)`)
	subcommandList = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
)

// samples tell the types of flags apart. Help does not show a flag's type, so
// the facts say which of these it takes; a type may then widen, but not narrow.
var samples = []string{"true", "3", "-3", "1e3", "0.5", "18446744073709551615", "90s", "1,2", "0.5,inf", "a,b", `a"b`}

// commandFacts describes the subcommand at path, and those below it.
func commandFacts(buplab string, path ...string) ([]string, error) {
	// With --help, a command parses its flags and does no work.
	withHelp := func(args ...string) *exec.Cmd {
		return exec.Command(buplab, slices.Concat(path, []string{"--help"}, args)...)
	}
	help, err := output(withHelp())
	if err != nil {
		return nil, err
	}
	command := strings.Join(append([]string{"buplab"}, path...), " ")
	facts := []string{command + ": command"}
	if aliases := aliasLine.FindStringSubmatch(help); aliases != nil {
		for _, alias := range strings.Split(aliases[1], ", ")[1:] {
			facts = append(facts, command+": also called "+alias)
		}
	}

	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		shorthand, flag := match[1], match[2]
		claim := func(text string) { facts = append(facts, command+" "+flag+": "+text) }
		claim("flag")
		if shorthand != "" {
			claim("shorthand " + shorthand)
		}
		if flag == "--help" {
			continue
		}
		if withHelp(flag).Run() == nil {
			claim("needs no value")
			continue
		}
		for _, sample := range samples {
			if withHelp(flag+"="+sample).Run() == nil {
				claim("takes " + sample)
			}
		}
		// Shell completion offers a flag a second time only if its values add up.
		offers, _ := output(exec.Command(buplab, slices.Concat([]string{"__complete"}, path, []string{flag + "=3", flag})...))
		if strings.Contains("\n"+offers, "\n"+flag+"\t") {
			claim("may be repeated")
		}
	}

	if list := subcommandList.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			below, err := commandFacts(buplab, slices.Concat(path, strings.Fields(line)[:1])...)
			if err != nil {
				return nil, err
			}
			facts = append(facts, below...)
		}
	}
	return facts, nil
}
