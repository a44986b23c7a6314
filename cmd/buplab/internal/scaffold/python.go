package scaffold

import (
	"bytes"
	"context"
	"maps"
	"os"
	"os/exec"
	"strings"

	"github.com/buplab/buplab/python"
)

func pythonProject(ctx context.Context) (project, error) {
	files, err := readTree(templates, "templates/python")
	if err != nil {
		return project{}, err
	}
	sdk, err := readTree(python.SDK(), ".")
	if err != nil {
		return project{}, err
	}
	maps.Copy(files, sdk)

	interpreter, ready := findPython(ctx)
	if strings.HasPrefix(interpreter, "/") && !strings.ContainsAny(interpreter, " \t\n") {
		for name, text := range files {
			files[name] = bytes.Replace(text, []byte("#!/usr/bin/env python3"), []byte("#!"+interpreter), 1)
		}
	}
	p := project{files: files, source: "prior.py", program: "./prior.py", build: []string{shellWord(interpreter) + " test_prior.py"}}
	p.note = "The first line of prior.py names its Python; BUPLAB_PYTHON overrides that."
	if !ready {
		p.note = "First install what it needs, with one of:\n\n  python3 -m pip install numpy grpcio protobuf\n" +
			"  apt install python3-numpy python3-grpcio python3-protobuf    # for /usr/bin/python3\n\n" + p.note
	}
	return p, ctx.Err()
}

// findPython returns a Python that has what the SDK needs, or else the user's own.
func findPython(ctx context.Context) (interpreter string, ready bool) {
	candidates := []string{"python3", "/usr/bin/python3", "python"}
	if chosen := os.Getenv("BUPLAB_PYTHON"); chosen != "" {
		candidates = []string{chosen}
	}
	for _, candidate := range candidates {
		// -c alone would import from the current folder.
		const probe = "import sys; sys.path = [p for p in sys.path if p]; import numpy, grpc, google.protobuf"
		if exec.CommandContext(ctx, candidate, "-c", probe).Run() == nil {
			return candidate, true
		}
	}
	return candidates[0], false
}
