package option

import (
	"errors"
	"fmt"
	"strings"
)

// Unknown returns the error for a word that is none of the valid ones. What
// names the kind of word, such as "method".
func Unknown(what, word string, valid []string) error {
	const mostListed = 12
	message := fmt.Sprintf("unknown %s %q; the nearest is %q", what, word, Suggest(word, valid))
	if len(valid) > 1 && len(valid) <= mostListed {
		message += " (valid: " + strings.Join(valid, ", ") + ")"
	}
	return errors.New(message)
}

// Suggest returns the valid word that is the fewest edits from word.
func Suggest(word string, valid []string) string {
	nearest, least := "", 0
	for i, candidate := range valid {
		if edits := editDistance(strings.ToLower(word), strings.ToLower(candidate)); i == 0 || edits < least {
			nearest, least = candidate, edits
		}
	}
	return nearest
}

// Resembles reports whether word could be a slip for other, or a part of it.
func Resembles(word, other string) bool {
	word, other = strings.ToLower(word), strings.ToLower(other)
	return len(word) > 2 && strings.Contains(other, word) || 3*editDistance(word, other) <= max(len(word), len(other))+1
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
