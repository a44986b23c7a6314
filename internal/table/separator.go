package table

import (
	"regexp"
	"slices"
	"strings"
)

const separators = ";\t,|"

var quoted = regexp.MustCompile(`"[^"]*"`)

// findSeparator takes the one that sets most numbers apart in the last rows,
// which are no titles. A comma yields to those that go with decimal commas, and
// a space serves only if nothing else does.
func findSeparator(lines []string) rune {
	var sample []string
	for _, line := range slices.Backward(lines) {
		if strings.TrimSpace(line) != "" {
			if sample = append(sample, quoted.ReplaceAllStringFunc(line, maskSeparators)); len(sample) == 20 {
				break
			}
		}
	}
	for _, separator := range separators {
		if isGrid(lines, sample, separator) {
			return separator
		}
	}
	best, most := ' ', -1
	for _, separator := range separators {
		if numbers, splits := numbersApart(sample, separator); splits && numbers > most {
			best, most = separator, numbers
		}
	}
	if numbers, _ := numbersApart(sample, ' '); most == 0 && numbers > 1 {
		return ' '
	}
	return best
}

// isGrid reports whether the first line is a row of names, and the second and
// the sample have as many cells. Numbers within a cell's text then mislead nobody.
func isGrid(lines, sample []string, separator rune) bool {
	const fewestNames = 4 // more than a title has parts
	names := strings.Split(lines[0], string(separator))
	if len(lines) < 2 || len(names) < fewestNames || slices.ContainsFunc(names, LooksNumeric) {
		return false
	}
	second := quoted.ReplaceAllStringFunc(lines[1], maskSeparators)
	return !slices.ContainsFunc(append([]string{second}, sample...), func(line string) bool {
		return strings.Count(line, string(separator)) != len(names)-1
	})
}

func maskSeparators(cell string) string {
	if LooksNumeric(strings.Trim(cell, `" `)) {
		return "0"
	}
	return "text"
}

func numbersApart(lines []string, separator rune) (numbers int, splits bool) {
	for _, line := range lines {
		if line = strings.Trim(line, " "); !strings.ContainsRune(line, separator) {
			continue
		}
		splits = true
		for cell := range strings.SplitSeq(line, string(separator)) {
			if LooksNumeric(strings.TrimSpace(cell)) {
				numbers++
			}
		}
	}
	return numbers, splits
}
