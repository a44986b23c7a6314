package sweepfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/buplab/buplab/internal/option"
)

// A reader turns YAML nodes into values. It keeps the first fault and goes on
// with zero values, so that the code for each key needs no error handling.
type reader struct {
	file string
	err  error
}

// At returns err as a fault at a line of a file. Line 0 means no line.
func At(file string, line int, err error) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", file, err)
	}
	return fmt.Errorf("%s:%d: %w", file, line, err)
}

func (r *reader) fail(line int, format string, args ...any) {
	if r.err == nil {
		r.err = At(r.file, line, fmt.Errorf(format, args...))
	}
}

// A field is a value in the file, with the key that messages call it by. Its
// node is nil if the key is absent or has no value.
type field struct {
	key  string
	line int
	node *yaml.Node
}

func (f field) given() bool { return f.node != nil }

func (f field) isMapping() bool { return f.given() && f.node.Kind == yaml.MappingNode }

// entries returns the fields of a mapping, with merge keys ("<<") applied.
func (r *reader) entries(f field) []field {
	if !f.isMapping() {
		if f.given() {
			r.fail(f.line, `%s must consist of "key: value" lines, not %s`, f.key, describe(f.node))
		}
		return nil
	}
	var own, merged []field
	seen := map[string]int{}
	for pair := range slices.Chunk(f.node.Content, 2) {
		entry := field{strings.TrimSpace(pair[0].Value), pair[0].Line, pair[1]}
		if pair[0].ShortTag() == "!!merge" {
			for _, source := range r.items(entry) {
				merged = append(merged, r.entries(source)...)
			}
			continue
		}
		if first, repeated := seen[strings.ToLower(entry.key)]; repeated {
			r.fail(entry.line, "%s was already given on line %d", entry.key, first)
		}
		seen[strings.ToLower(entry.key)] = entry.line
		if isNull(entry.node) {
			entry.node = nil
			// YAML reads {decay: 1,5} as a 1, and then a key 5.
			if len(own) > 0 && fraction.MatchString(entry.key) {
				r.failDecimalComma(own[len(own)-1], pair[0].Line, ","+entry.key)
			}
		}
		own = append(own, entry)
	}
	for _, entry := range merged {
		if _, overridden := seen[strings.ToLower(entry.key)]; !overridden {
			seen[strings.ToLower(entry.key)] = entry.line
			own = append(own, entry)
		}
	}
	return own
}

// fields returns a mapping's fields by key, which must be among valid. Keys that
// begin with "x-" are passed over: they are a home for anchors.
func (r *reader) fields(f field, valid ...string) map[string]field {
	byKey := map[string]field{}
	for _, key := range valid {
		byKey[key] = field{key: key, line: f.line}
	}
	for _, entry := range r.entries(f) {
		if key := strings.ToLower(entry.key); slices.Contains(valid, key) {
			byKey[key] = field{key, entry.line, entry.node}
		} else if !strings.HasPrefix(key, "x-") {
			r.fail(entry.line, "%w%s", option.Unknown("key", entry.key, valid), placeAdvice(valid))
		}
	}
	return byKey
}

// placeAdvice says where the keys go that are often put beside a solver's.
func placeAdvice(valid []string) string {
	if !slices.Contains(valid, "options") {
		return ""
	}
	return `; a method's options go under "options", and what all solvers share, such as "budget", at the top level`
}

// items returns the items of a list. A single value is a list of one.
func (r *reader) items(f field) []field {
	if !f.given() {
		return nil
	}
	if f.node.Kind != yaml.SequenceNode {
		return []field{f}
	}
	if len(f.node.Content) == 0 {
		r.fail(f.line, "%s is an empty list", f.key)
	}
	var items []field
	for _, node := range f.node.Content {
		if isNull(node) {
			r.fail(node.Line, "%s has an empty item", f.key)
		}
		items = append(items, field{f.key, node.Line, node})
	}
	return items
}

var (
	integer      = regexp.MustCompile(`^[-+]?\d+$`)
	fraction     = regexp.MustCompile(`^\d+([eE][-+]?\d+)?$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
)

// numberItems is items for a list that may hold fractions. YAML reads [0,01] as
// two numbers. A comma between digits is taken for a decimal comma if a zero
// leads what follows, or if other commas of the list have a space after them.
func (r *reader) numberItems(f field) []field {
	items := r.items(f)
	spaced, suspect := false, 0
	for i := 1; i < len(items); i++ {
		left, right := items[i-1].node, items[i].node
		if right.Line != left.Line || right.Column != left.Column+len(left.Value)+1 {
			spaced = true
		} else if integer.MatchString(left.Value) && fraction.MatchString(right.Value) {
			if len(right.Value) > 1 && right.Value[0] == '0' {
				r.failDecimalComma(f, right.Line, left.Value+","+right.Value)
			}
			suspect = i
		}
	}
	if spaced && suspect > 0 {
		r.failDecimalComma(f, items[suspect].line, items[suspect-1].node.Value+","+items[suspect].node.Value)
	}
	return items
}

func (r *reader) failDecimalComma(f field, line int, text string) {
	r.fail(line, "%s has a decimal comma in %q; write a point, as in 0.5, or a list, as in [1, 2]", f.key, text)
}

// distinct reads each of items, and refuses a repeated value.
func distinct[T comparable](r *reader, items []field, read func(field) T) []T {
	var values []T
	seen := map[T]bool{}
	for _, item := range items {
		value := read(item)
		if seen[value] {
			r.fail(item.line, "%s lists %v twice", item.key, value)
		}
		seen[value] = true
		values = append(values, value)
	}
	return values
}

// text returns a scalar as it was written, or "" if it is absent.
func (r *reader) text(f field) string {
	if !f.given() {
		return ""
	}
	if f.node.Kind != yaml.ScalarNode {
		r.fail(f.line, "%s must be a single value, not %s", f.key, describe(f.node))
	}
	text := strings.TrimSpace(f.node.Value)
	if strings.ContainsFunc(text, unicode.IsControl) {
		r.fail(f.line, "%s has a tab, a line break or another control character in %q", f.key, text)
	}
	return text
}

// choice returns the valid word that f spells, in any letter case.
func (r *reader) choice(f field, what string, valid []string) string {
	word := strings.ToLower(r.text(f))
	if !slices.Contains(valid, word) {
		r.fail(f.line, "%w", option.Unknown(what, r.text(f), valid))
	}
	return word
}

// numeral returns the text of a value that may be a number.
func (r *reader) numeral(f field) string {
	text := r.text(f)
	if decimalComma.MatchString(text) {
		r.failDecimalComma(f, f.line, text)
	}
	return text
}

func (r *reader) number(f field) float64 {
	text := r.numeral(f)
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		r.fail(f.line, "%s must be a number such as 0.5 or 1e-3, not %q%s", f.key, text, listHint(text))
	}
	return v
}

func (r *reader) positive(f field, absent float64) float64 {
	if !f.given() {
		return absent
	}
	v := r.number(f)
	if v <= 0 {
		r.fail(f.line, "%s must be above 0, not %v", f.key, v)
	}
	return v
}

func (r *reader) nonNegative(f field) float64 {
	if !f.given() {
		return 0
	}
	v := r.number(f)
	if v < 0 {
		r.fail(f.line, "%s must be 0 or more, not %v", f.key, v)
	}
	return math.Abs(v) // −0 is 0
}

// whole returns a whole number from low to high. It may be written as 1e3.
func (r *reader) whole(f field, low, high uint64) uint64 {
	text := r.numeral(f)
	v, err := strconv.ParseUint(text, 10, 64)
	if x, xErr := strconv.ParseFloat(text, 64); err != nil && xErr == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) {
		v, err = uint64(x), nil
	}
	if err != nil || v < low || v > high {
		r.fail(f.line, "%s must be a whole number from %d to %d, not %q%s", f.key, low, high, text, listHint(text))
		return low
	}
	return v
}

// count returns a whole number from 1 to high.
func (r *reader) count(f field, high uint64, absent int) int {
	if !f.given() {
		return absent
	}
	return int(r.whole(f, 1, high))
}

func (r *reader) truth(f field) bool {
	word := strings.ToLower(r.text(f))
	yes := slices.Contains([]string{"true", "yes", "on"}, word)
	if !yes && !slices.Contains([]string{"false", "no", "off"}, word) {
		r.fail(f.line, "%s must be true or false, not %q", f.key, r.text(f))
	}
	return yes
}

func (r *reader) duration(f field, absent time.Duration) time.Duration {
	if !f.given() {
		return absent
	}
	text := strings.ToLower(r.numeral(f))
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d <= 0 {
		r.fail(f.line, "%s must be a time such as 30s or 5m, not %q", f.key, text)
	}
	return d
}

// command returns a program and its arguments. No shell reads them, so a single
// line is only split at its spaces.
func (r *reader) command(f field) []string {
	if f.node.Kind == yaml.ScalarNode {
		line := r.text(f)
		if line == "" || strings.ContainsAny(line, "\"'|&;<>$`") {
			r.fail(f.line, `no shell reads the command %q; list its words, as in [python3, "my model.py"]`, line)
		}
		return strings.Fields(line)
	}
	var words []string
	for _, item := range r.items(f) {
		if item.node.Kind != yaml.ScalarNode {
			r.fail(item.line, "command must be a list of words, but has %s in it", describe(item.node))
		}
		words = append(words, item.node.Value)
	}
	return words
}

func listHint(text string) string {
	if strings.ContainsAny(text, ", ;") {
		return "; a list is written as [1, 2]"
	}
	return ""
}

func describe(node *yaml.Node) string {
	switch node.Kind {
	case yaml.MappingNode:
		return `"key: value" lines`
	case yaml.SequenceNode:
		return "a list"
	}
	return fmt.Sprintf("%.60q", node.Value)
}
