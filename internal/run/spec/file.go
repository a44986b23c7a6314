package spec

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/buplab/buplab/internal/textfile"
	"github.com/buplab/buplab/internal/yamlfile"
)

// ReadFile takes from the problem file, if there is one, what has not been given.
func (r *Run) ReadFile() error {
	if r.file == "" {
		return nil
	}
	text, err := textfile.Read(r.file, yamlfile.MaxSize)
	if err != nil {
		return err
	}
	return r.parseFile(text)
}

// A fileReader fills in a run from a problem file. docs/problem-file.md describes that.
type fileReader struct {
	yamlfile.Reader
	run *Run
	// overridden holds the keys that flags have given, and their rivals.
	overridden map[string]bool
	lines      map[string]int // of the keys read so far
}

func (r *Run) parseFile(text []byte) error {
	f := &fileReader{Reader: yamlfile.Reader{File: r.file}, run: r, overridden: r.overridden(), lines: map[string]int{}}
	r.otherKeys = []string{"command", "variables"}
	root := f.Document(text, "problem", `it needs a "command" and "variables"`)
	for _, entry := range f.Entries(root) {
		switch name := strings.ToLower(entry.Key); {
		case name == "command":
			f.command(entry)
		case name == "variables":
			f.variables(entry)
		case name == "file":
			f.Fail(entry.Line, "a problem file cannot name another")
		case !strings.HasPrefix(name, "x-"): // those are a home for anchors
			f.entry(entry)
		}
	}
	if len(r.Command) == 0 && r.Problem == "" && r.SIF == "" {
		f.Fail(0, `there is nothing to minimise; add a line such as "command: [python3, model.py]"`)
	}
	return f.Err
}

func (r *Run) overridden() map[string]bool {
	given := map[string]bool{"command": len(r.Command) > 0}
	for _, key := range r.keys {
		given[key.Name] = key.given
	}
	for _, rivals := range [][]string{{"command", "problem", "sif"}, {"residuals", "outputs"}, {"prior", "plugin"}} {
		if slices.ContainsFunc(rivals, func(name string) bool { return given[name] }) {
			for _, name := range rivals {
				given[name] = true
			}
		}
	}
	return given
}

func (f *fileReader) command(entry yamlfile.Field) {
	if entry.Given() && !f.overridden["command"] {
		f.run.Command, f.run.dir, f.run.commandPlace = f.Command(entry), filepath.Dir(f.File), place{f.File, entry.Line}
	}
}

// claim returns the key for a line to set: the run's, or a spare one if a flag
// overrides it, so that the line is still checked.
func (f *fileReader) claim(name string, line int) *Key {
	if first, taken := f.lines[name]; taken {
		f.Fail(line, "%s was already given on line %d", f.run.key(name).inFile(), first)
	}
	f.lines[name] = line
	key := f.run.key(name)
	if _, addsUp := key.Value.(*pairs); f.overridden[name] && !addsUp {
		return New().key(name)
	} else if !key.given {
		key.place = place{f.File, line}
	}
	return key
}

func (f *fileReader) entry(entry yamlfile.Field) {
	key, err := f.run.lookUp(entry.Key)
	if err != nil {
		f.Fail(entry.Line, "%w", err)
	} else if entry.Given() {
		if err := f.set(f.claim(key.Name, entry.Line), entry); err != nil {
			f.Fail(entry.Line, "%s: %w", entry.Key, err)
		}
	}
}

func (f *fileReader) set(key *Key, entry yamlfile.Field) error {
	isList := entry.Node.Kind == yaml.SequenceNode
	if isList && len(entry.Node.Content) == 0 {
		return nil
	}
	switch value := key.Value.(type) {
	case *pairs:
		key.given, *value = true, append(f.pairs(entry), *value...) // a flag's come later, and win
		return nil
	case *linears:
		for _, item := range f.Items(entry) {
			key.given, *value = true, append(*value, Linear{Text: f.Text(item), place: place{f.File, item.Line}})
		}
		return nil
	case *command:
		if isList && len(entry.Node.Content) > 1 {
			return key.setItems(f.Command(entry))
		}
		return key.Set(f.path(f.Text(f.Items(entry)[0])))
	case *numbers, *number, *count, *Duration:
		if isList {
			return key.setItems(each(f.NumberItems(entry), f.number))
		}
		return key.Set(f.number(entry))
	}
	switch {
	case isList:
		return key.setItems(each(f.Items(entry), f.word))
	case key.isPath:
		return key.Set(f.path(f.Text(entry)))
	}
	return key.Set(f.Text(entry))
}

func each(items []yamlfile.Field, read func(yamlfile.Field) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = read(item)
	}
	return texts
}

var yamlInfinity = regexp.MustCompile(`(?i)^([-+]?)\.(inf)$`)

// number returns the text of a number as a flag would have it.
func (f *fileReader) number(item yamlfile.Field) string {
	return yamlInfinity.ReplaceAllString(strings.ReplaceAll(f.Numeral(item), "−", "-"), "$1$2")
}

// word returns an item's text. YAML reads the role "r: 20" as a mapping.
func (f *fileReader) word(item yamlfile.Field) string {
	if item.IsMapping() && len(item.Node.Content) == 2 {
		entry := item.Node.Content
		return entry[0].Value + ":" + entry[1].Value
	}
	return f.Text(item)
}

func (f *fileReader) path(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(f.File), path)
}

// pairs reads KEY=VALUE items, or a mapping, with {prior: {decay: 1}} as prior.decay=1.
func (f *fileReader) pairs(field yamlfile.Field) (items []string) {
	if !field.IsMapping() {
		return each(f.Items(field), f.Text)
	}
	for _, entry := range f.Entries(field) {
		if !entry.IsMapping() {
			items = append(items, entry.Key+"="+f.Text(entry))
			continue
		}
		for _, inner := range f.Entries(entry) {
			items = append(items, entry.Key+"."+inner.Key+"="+f.Text(inner))
		}
	}
	return items
}
