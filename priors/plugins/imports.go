package plugins

import (
	"cmp"
	"context"
	_ "embed" // for importFinder
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/run/program"
)

// importFinder is the host's, not the SDK's, so that it serves plugins with any SDK.
//
//go:embed python/find_imports.py
var importFinder string

// runFirstArgument keeps files of the current folder from hiding Python's library.
const runFirstArgument = "import sys; sys.path = [p for p in sys.path if p]; exec(sys.argv.pop(1))"

// Imports returns the file of each module that a Python plugin imports, by the
// module's name. It leaves out Python's library and installed packages, and
// finds nothing for other plugins. It runs the script as far as its call of serve.
func Imports(ctx context.Context, config Config) (map[string]string, error) {
	if !strings.EqualFold(filepath.Ext(config.Path), ".py") {
		return nil, nil
	}
	argv, err := command(config.Path, config.SHA256)
	if err != nil {
		return nil, fmt.Errorf("plugin %s: %w", config.Path, err)
	}
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(config.Timeout, defaultTimeout))
	defer cancel()
	var (
		listing strings.Builder
		files   map[string]string
	)
	log := newOutput(config.Path, nil)
	cmd := program.Command(ctx, slices.Insert(argv, len(argv)-1, "-c", runFirstArgument, importFinder))
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = config.Dir, environmentIn(config.Dir, os.Environ()), &listing, log
	if err = cmd.Start(); err == nil {
		err = program.Wait(cmd)
	}
	if err == nil {
		// A wrapper that starts Python may print before it.
		lines := strings.Split(strings.TrimSpace(listing.String()), "\n")
		err = json.Unmarshal([]byte(lines[len(lines)-1]), &files)
	}
	if err != nil {
		return nil, fmt.Errorf("plugin %s: cannot list the modules that it imports: %w%s", config.Path, err, log.lastWords())
	}
	return files, nil
}
