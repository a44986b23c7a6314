package yamlfile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"

	"gopkg.in/yaml.v3"
)

// The limits beyond which a file is refused.
const (
	MaxSize  = 1 << 20  // bytes
	maxNodes = 100_000  // keys and values, with aliases written out
	maxText  = 16 << 20 // bytes, with aliases and grids written out
)

// Document parses text, which must hold one YAML document of a modest size. What
// names it, as in "sweep", and ifEmpty is advice for an empty file.
func (r *Reader) Document(text []byte, what, ifEmpty string) Field {
	root := r.root(text, what)
	if root == nil {
		r.Fail(1, "the file is empty; %s", ifEmpty)
		return Field{}
	}
	return Field{"a " + what, root.Line, root}
}

func (r *Reader) root(text []byte, what string) *yaml.Node {
	var root *yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			r.failSyntax(text, err)
			return nil
		}
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if root != nil {
			r.Fail(document.Line, "a second YAML document begins here; a file holds one %s", what)
			return nil
		}
		root = document.Content[0]
	}
	if budget := maxNodes; root == nil || !r.expand(root, &budget) {
		return nil
	}
	return root
}

// expand replaces each alias by its anchor's node. It visits at most budget
// nodes, which stops both an alias bomb and an anchor that contains itself.
func (r *Reader) expand(node *yaml.Node, budget *int) bool {
	for i, child := range node.Content {
		if *budget--; *budget < 0 {
			r.Fail(child.Line, "with its aliases written out, the file passes the limit of %d values", maxNodes)
			return false
		}
		if child.Kind == yaml.AliasNode {
			node.Content[i] = child.Alias
		}
		if !r.Spend(child.Line, len(node.Content[i].Value)) || !r.expand(node.Content[i], budget) {
			return false
		}
	}
	return true
}

// Spend counts text that the file stands for, and reports whether it is still within the limit.
func (r *Reader) Spend(line, bytes int) bool {
	if r.spent += bytes; r.spent > maxText {
		r.Fail(line, "with all that it repeats written out, the file passes the limit of %d MiB", maxText>>20)
	}
	return r.spent <= maxText
}

var (
	syntaxMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)'`)
	indentingTab  = regexp.MustCompile(`(?m)^[ -]*\t[ \t]*[^\s#]`)
	bareBrace     = regexp.MustCompile(`(?m)^[^#"'\n]*\[[^#"'\n]*(?:[^\s,\["']\{[^{}:]+\}|\{[^{}:]+\}[^\s,\]])`)
	noBreakSpace  = regexp.MustCompile(`(?m)^[^#\n]*\x{a0}`)
)

// failSyntax names the invisible causes that the parser only stumbles over.
func (r *Reader) failSyntax(text []byte, err error) {
	lineAt := func(offset int) int { return 1 + bytes.Count(text[:max(offset, 0)], []byte("\n")) }
	if at := indentingTab.FindIndex(text); at != nil {
		r.Fail(lineAt(at[0]), "this line is indented with a tab; YAML needs spaces")
	} else if at := noBreakSpace.FindIndex(text); at != nil {
		r.Fail(lineAt(at[0]), "this line has a no-break space, as text copied from a web page may; retype its spaces")
	} else if at := bareBrace.FindIndex(text); at != nil {
		r.Fail(lineAt(at[0]), `in a list, a word with braces needs quotes, as in "--mass={mass}"`)
	} else if name := unknownAnchor.FindStringSubmatch(err.Error()); name != nil {
		r.Fail(lineAt(bytes.Index(text, []byte("*"+name[1]))), "*%s has no anchor &%[1]s before it", name[1])
	} else {
		parts := syntaxMessage.FindStringSubmatch(err.Error())
		line, _ := strconv.Atoi(parts[1]) // the parser leaves out line 1
		r.Fail(max(line, 1), "not valid YAML, on this line or soon after: %s", parts[2])
	}
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }
