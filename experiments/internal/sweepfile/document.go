package sweepfile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"

	"gopkg.in/yaml.v3"
)

// document parses text, which must hold one YAML document of a modest size.
func (r *reader) document(text []byte) *yaml.Node {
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
			r.fail(document.Line, "a second YAML document begins here; a file holds one sweep")
			return nil
		}
		root = document.Content[0]
	}
	if root == nil {
		r.fail(1, `the file is empty; "buplab sweep quick --print" shows a sweep to start from`)
		return nil
	}
	if budget := maxNodes; !r.expand(root, &budget) {
		return nil
	}
	return root
}

// expand replaces each alias by its anchor's node. It visits at most budget
// nodes, which stops both an alias bomb and an anchor that contains itself.
func (r *reader) expand(node *yaml.Node, budget *int) bool {
	for i, child := range node.Content {
		if *budget--; *budget < 0 {
			r.fail(child.Line, "with its aliases written out, the file passes the limit of %d values", maxNodes)
			return false
		}
		if child.Kind == yaml.AliasNode {
			node.Content[i] = child.Alias
		}
		if !r.expand(node.Content[i], budget) {
			return false
		}
	}
	return true
}

var (
	syntaxMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)'`)
	indentingTab  = regexp.MustCompile(`(?m)^[ -]*\t[ \t]*[^\s#]`)
	noBreakSpace  = regexp.MustCompile(`(?m)^[^#\n]*\x{a0}`)
)

// failSyntax names the invisible causes that the parser only stumbles over.
func (r *reader) failSyntax(text []byte, err error) {
	lineAt := func(offset int) int { return 1 + bytes.Count(text[:max(offset, 0)], []byte("\n")) }
	if at := indentingTab.FindIndex(text); at != nil {
		r.fail(lineAt(at[0]), "this line is indented with a tab; YAML needs spaces")
	} else if at := noBreakSpace.FindIndex(text); at != nil {
		r.fail(lineAt(at[0]), "this line has a no-break space, as text copied from a web page may; retype its spaces")
	} else if name := unknownAnchor.FindStringSubmatch(err.Error()); name != nil {
		r.fail(lineAt(bytes.Index(text, []byte("*"+name[1]))), "*%s has no anchor &%[1]s before it", name[1])
	} else {
		parts := syntaxMessage.FindStringSubmatch(err.Error())
		line, _ := strconv.Atoi(parts[1]) // the parser leaves out line 1
		r.fail(max(line, 1), "not valid YAML, on this line or soon after: %s", parts[2])
	}
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }
