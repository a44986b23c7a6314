// Package yamlfile reads the YAML files that people write: sweeps and problems.
// Each fault comes with its line, and says what to write instead.
package yamlfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/buplab/buplab/internal/option"
)

// A Reader turns YAML nodes into values. It keeps the first fault and goes on
// with zero values, so that the code for each key needs no error handling.
type Reader struct {
	File string
	Err  error

	spent int
}

// At returns err as a fault at a line of a file. Line 0 means no line.
func At(file string, line int, err error) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", file, err)
	}
	return fmt.Errorf("%s:%d: %w", file, line, err)
}

// Fail records a fault, unless there is one already.
func (r *Reader) Fail(line int, format string, args ...any) {
	if r.Err == nil {
		r.Err = At(r.File, line, fmt.Errorf(format, args...))
	}
}

// A Field is a value in the file, with the key that messages call it by. Its
// node is nil if the key is absent or has no value.
type Field struct {
	Key  string
	Line int
	Node *yaml.Node
}

// Given reports whether the key has a value.
func (f Field) Given() bool { return f.Node != nil }

// IsMapping reports whether the value consists of "key: value" lines.
func (f Field) IsMapping() bool { return f.Given() && f.Node.Kind == yaml.MappingNode }

// Entries returns the fields of a mapping, with merge keys ("<<") applied.
func (r *Reader) Entries(f Field) []Field {
	if !f.IsMapping() {
		if f.Given() {
			r.Fail(f.Line, `%s must consist of "key: value" lines, not %s`, f.Key, describe(f.Node))
		}
		return nil
	}
	var own, merged []Field
	seen := map[string]int{}
	for pair := range slices.Chunk(f.Node.Content, 2) {
		entry := Field{strings.TrimSpace(pair[0].Value), pair[0].Line, pair[1]}
		if pair[0].ShortTag() == "!!merge" {
			for _, source := range r.Items(entry) {
				merged = append(merged, r.Entries(source)...)
			}
			continue
		}
		if first, repeated := seen[strings.ToLower(entry.Key)]; repeated {
			r.Fail(entry.Line, "%s was already given on line %d", entry.Key, first)
		}
		seen[strings.ToLower(entry.Key)] = entry.Line
		if isNull(entry.Node) {
			entry.Node = nil
			// YAML reads {decay: 1,5} as a 1, and then a key 5.
			if len(own) > 0 && fraction.MatchString(entry.Key) {
				r.failDecimalComma(own[len(own)-1], pair[0].Line, ","+entry.Key)
			}
		}
		own = append(own, entry)
	}
	for _, entry := range merged {
		if _, overridden := seen[strings.ToLower(entry.Key)]; !overridden {
			seen[strings.ToLower(entry.Key)] = entry.Line
			own = append(own, entry)
		}
	}
	return own
}

// Fields returns a mapping's fields by key, which must be among valid. Keys that
// begin with "x-" are passed over: they are a home for anchors.
func (r *Reader) Fields(f Field, valid ...string) map[string]Field {
	byKey := map[string]Field{}
	for _, key := range valid {
		byKey[key] = Field{Key: key, Line: f.Line}
	}
	for _, entry := range r.Entries(f) {
		if key := strings.ToLower(entry.Key); slices.Contains(valid, key) {
			byKey[key] = Field{key, entry.Line, entry.Node}
		} else if !strings.HasPrefix(key, "x-") {
			r.Fail(entry.Line, "%w", option.Unknown("key", entry.Key, valid))
		}
	}
	return byKey
}

// Items returns the items of a list. A single value is a list of one.
func (r *Reader) Items(f Field) []Field {
	if !f.Given() {
		return nil
	}
	if f.Node.Kind != yaml.SequenceNode {
		return []Field{f}
	}
	if len(f.Node.Content) == 0 {
		r.Fail(f.Line, "%s is an empty list", f.Key)
	}
	var items []Field
	for _, node := range f.Node.Content {
		if isNull(node) {
			r.Fail(node.Line, "%s has an empty item", f.Key)
		}
		items = append(items, Field{f.Key, node.Line, node})
	}
	return items
}

var (
	integer      = regexp.MustCompile(`^[-+]?\d+$`)
	fraction     = regexp.MustCompile(`^\d+([eE][-+]?\d+)?$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
)

// NumberItems is items for a list that may hold fractions. YAML reads [0,01] as
// two numbers. A comma between digits is taken for a decimal comma if a zero
// leads what follows, or if other commas of the list have a space after them.
// Nobody writes 0.1e-2, so 0,1e-2 is two numbers.
func (r *Reader) NumberItems(f Field) []Field {
	items := r.Items(f)
	spaced, suspect := false, 0
	for i := 1; i < len(items); i++ {
		left, right := items[i-1].Node, items[i].Node
		if right.Line != left.Line || right.Column != left.Column+len(left.Value)+1 {
			spaced = true
		} else if integer.MatchString(left.Value) && fraction.MatchString(right.Value) {
			if len(right.Value) > 1 && right.Value[0] == '0' {
				r.failDecimalComma(f, right.Line, left.Value+","+right.Value)
			}
			if left.Value != "0" || !strings.ContainsAny(right.Value, "eE") {
				suspect = i
			}
		}
	}
	if spaced && suspect > 0 {
		r.failDecimalComma(f, items[suspect].Line, items[suspect-1].Node.Value+","+items[suspect].Node.Value)
	}
	return items
}

func (r *Reader) failDecimalComma(f Field, line int, text string) {
	r.Fail(line, "%s has a decimal comma in %q; write a point, as in 0.5, or a list, as in [1, 2]", f.Key, text)
}

// Text returns a scalar as it was written, or "" if it is absent.
func (r *Reader) Text(f Field) string {
	if !f.Given() {
		return ""
	}
	if f.Node.Kind != yaml.ScalarNode {
		r.Fail(f.Line, "%s must be a single value, not %s", f.Key, describe(f.Node))
	}
	text := strings.TrimSpace(f.Node.Value)
	if strings.ContainsFunc(text, unicode.IsControl) {
		r.Fail(f.Line, "%s has a tab, a line break or another control character in %q", f.Key, text)
	}
	return text
}

// Numeral returns the text of a value that may be a number.
func (r *Reader) Numeral(f Field) string {
	text := r.Text(f)
	if decimalComma.MatchString(text) {
		r.failDecimalComma(f, f.Line, text)
	}
	return text
}

// Command returns a program and its arguments. No shell reads them, so a single
// line is only split at its spaces.
func (r *Reader) Command(f Field) []string {
	if f.Node.Kind == yaml.ScalarNode {
		line := r.Text(f)
		if line == "" || strings.ContainsAny(line, "\"'|&;<>$`") {
			r.Fail(f.Line, `no shell reads the command %q; list its words, as in [python3, "my model.py"]`, line)
		}
		return strings.Fields(line)
	}
	var words []string
	for _, item := range r.Items(f) {
		if pair := item.Node.Content; item.IsMapping() && len(pair) == 2 && isNull(pair[1]) {
			words = append(words, "{"+pair[0].Value+"}") // YAML reads a bare {name} as a mapping
			continue
		}
		if item.Node.Kind != yaml.ScalarNode {
			r.Fail(item.Line, "command must be a list of words, but has %s in it", describe(item.Node))
		}
		words = append(words, item.Node.Value)
	}
	return words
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
