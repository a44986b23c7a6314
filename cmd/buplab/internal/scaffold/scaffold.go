// Package scaffold writes a new prior plugin. It is the work behind "buplab
// plugin new".
//
// The templates are programs that build and pass their tests where they stand.
package scaffold

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/run/program"
)

//go:embed templates/sweep.yaml templates/go/*.go templates/python/*.py
var templates embed.FS

// Config says what to write, and where.
type Config struct {
	Dir, Language string
	// Checkout is the folder of buplab's source, for a Go plugin. If empty, it
	// is where this binary was built.
	Checkout string
}

// Languages lists the values of [Config.Language].
func Languages() []string { return []string{"go", "python"} }

// project is a plugin before it is written.
type project struct {
	files map[string][]byte
	// source is the file to edit, and program the one to give to buplab.
	source, program string
	// build holds the commands that build and test it.
	build []string
	note  string
}

// Write writes the plugin, and returns the text that says what to do next. It
// writes nothing if one of its files exists already.
func Write(ctx context.Context, config Config) (string, error) {
	dir, err := filepath.Abs(config.Dir)
	if err != nil {
		return "", err
	}
	name := plainName(filepath.Base(dir))
	var p project
	switch language := strings.ToLower(config.Language); {
	case language == "go":
		p, err = goProject(name, config.Checkout)
	case language != "python":
		err = option.Unknown("language", config.Language, Languages())
	case config.Checkout != "":
		err = fmt.Errorf("--checkout is for Go; a Python plugin comes with its SDK")
	default:
		p, err = pythonProject(ctx)
	}
	if err != nil {
		return "", err
	}
	sweep, err := templates.ReadFile("templates/sweep.yaml")
	if err != nil {
		return "", err
	}
	p.files["sweep.yaml"] = []byte(strings.NewReplacer("NAME", name, "PROGRAM", p.program).Replace(string(sweep)))
	if err := p.write(config.Dir); err != nil {
		return "", err
	}
	return p.steps(config.Dir), nil
}

// plainName returns a name that is safe as a Go module, in YAML and in a shell.
func plainName(folder string) string {
	name := strings.Trim(regexp.MustCompile(`[^a-z0-9_]+`).ReplaceAllString(strings.ToLower(folder), "-"), "-_")
	if name == "" || name == "results" {
		return "prior"
	}
	return name
}

// readTree returns the files under root, by their paths from there.
func readTree(tree fs.FS, root string) (map[string][]byte, error) {
	files := make(map[string][]byte)
	return files, fs.WalkDir(tree, root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[strings.TrimPrefix(path, root+"/")], err = fs.ReadFile(tree, path)
		}
		return err
	})
}

func (p project) write(dir string) error {
	names := slices.Sorted(maps.Keys(p.files))
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fmt.Errorf("%s exists already; name a new folder", filepath.Join(dir, name))
		}
	}
	for _, name := range names {
		path, mode := filepath.Join(dir, name), fs.FileMode(0o644)
		if bytes.HasPrefix(p.files[name], []byte("#!")) {
			mode = 0o755
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, p.files[name], mode); err != nil {
			return err
		}
	}
	return nil
}

func (p project) steps(dir string) string {
	commands := slices.Concat([]string{"cd " + shellWord(dir)}, p.build, []string{
		"buplab plugin check " + p.program,
		"buplab minimize --problem rosenbrock --dim 5 --plugin " + p.program,
		"buplab sweep sweep.yaml --out results",
		"buplab report results",
	})
	return fmt.Sprintf("Wrote a prior, its test and a sweep file. Your idea goes in %s. Next:\n\n  %s\n\n%s\n",
		filepath.Join(dir, p.source), strings.Join(commands, "\n  "), p.note)
}

// shellWord quotes a path for a command that the user will paste.
func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return program.Quote([]string{path})
}
