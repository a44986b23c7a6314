package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// wheel builds the Python package round a program. python/hatch_build.py is the other half.
func (t target) wheel(version string, program fs.FS) (file, error) {
	python, err := findPython()
	if err != nil {
		return file{}, err
	}
	scratch, err := os.MkdirTemp("", "buplab-wheel")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a stray temporary file spoils no release
	in, out := filepath.Join(scratch, "in"), filepath.Join(scratch, "out")
	if err := os.CopyFS(in, program); err != nil {
		return file{}, err
	}

	cmd := exec.Command(python, "-B", "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check", "--outdir", out, "python")
	cmd.Env = append(os.Environ(), "PYTHONDONTWRITEBYTECODE=1",
		"BUPLAB_WHEEL_VERSION="+version, "BUPLAB_WHEEL_TARGET="+t.system+"/"+t.architecture, "BUPLAB_WHEEL_FILES="+in)
	if log, err := cmd.CombinedOutput(); err != nil {
		return file{}, fmt.Errorf("building the wheel: %w\n%s", err, log)
	}
	built, err := os.ReadDir(out)
	if err != nil || len(built) != 1 {
		return file{}, errors.Join(err, fmt.Errorf("the build left %d files in place of one wheel", len(built)))
	}
	content, err := os.ReadFile(filepath.Join(out, built[0].Name()))
	return file{built[0].Name(), content}, err
}

// findPython also tries the system's Python, which alone sees Debian's packages.
func findPython() (string, error) {
	for _, python := range []string{os.Getenv("BUPLAB_PYTHON"), "python3", "/usr/bin/python3", "python"} {
		if exec.Command(python, "-c", "import build, hatchling").Run() == nil {
			return python, nil
		}
	}
	return "", errors.New("no Python has the modules build and hatchling; install them " +
		"(on Debian, python3-build and python3-hatchling), or set BUPLAB_PYTHON to a Python that has them")
}
