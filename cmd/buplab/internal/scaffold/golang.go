package scaffold

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const module = "github.com/buplab/buplab"

func goProject(name, checkout string) (project, error) {
	files, err := readTree(templates, "templates/go")
	if err != nil {
		return project{}, err
	}
	p := project{files: files, source: "main.go", program: "./" + name, build: []string{"go build -o " + name, "go test"}}
	// The prefix keeps a folder named "fmt" or "test" from clashing with Go's own names.
	head := fmt.Sprintf("module priors/%s\n", name)
	replace := "go mod edit -replace " + module + "=/path/to/buplab"

	found, requirements, err := findCheckout(checkout)
	switch {
	case err != nil && checkout != "":
		return project{}, err
	case err != nil:
		files["go.mod"] = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\n", head, module)
		p.build = append([]string{replace, "go mod tidy"}, p.build...)
		p.note = "A Go plugin is built against a checkout of buplab: put yours in place of /path/to/buplab."
		return p, nil
	}
	// With the checkout's own requirements and sums, the first build resolves nothing.
	files["go.mod"] = fmt.Appendf(nil, "%s%s\nrequire %s v0.0.0\n\nreplace %[3]s => %q\n", head, requirements, module, found)
	files["go.sum"], err = os.ReadFile(filepath.Join(found, "go.sum"))
	p.note = fmt.Sprintf("It builds against the checkout %s. For another:\n\n  %s && go mod tidy", found, replace)
	return p, err
}

// findCheckout returns the absolute path of buplab's source, and its go.mod
// without the module line.
func findCheckout(dir string) (path, requirements string, err error) {
	if dir == "" {
		_, thisFile, _, _ := runtime.Caller(0)
		dir = filepath.Join(thisFile, "..", "..", "..", "..", "..")
	}
	if path, err = filepath.Abs(dir); err != nil {
		return "", "", err
	}
	text, _ := os.ReadFile(filepath.Join(path, "go.mod")) // no file reads as no module line
	first, requirements, _ := strings.Cut(string(text), "\n")
	if strings.TrimSpace(first) != "module "+module {
		return "", "", fmt.Errorf("%s is not a checkout of buplab: it has no go.mod for %s", dir, module)
	}
	return path, requirements, nil
}
