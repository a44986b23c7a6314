package plugins_test

import (
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab/priors/plugins"
)

func pythonProbe(t *testing.T) plugins.Config {
	if os.Getenv("BUPLAB_PYTHON") == "" {
		t.Skip("set BUPLAB_PYTHON to a Python with numpy, grpcio and protobuf")
	}
	return plugins.Config{Path: "testdata/probe.py"}
}

func TestPythonAgreesWithGo(t *testing.T) {
	for form, n := range map[string]int{"diagonal": 1, "metric": 3, "dense": 4, "sum": 500} {
		t.Run(form, func(t *testing.T) {
			config := pythonProbe(t)
			config.Suite, config.Problem = "paper", "trid"
			compareWithScripted(t, start(t, config, "form", form, "act", "digest"), form, n, 1e-12)
		})
	}
}

func TestPythonGivesHalfAPrior(t *testing.T) { checkHalves(t, pythonProbe(t)) }

func TestPythonClaimsTrust(t *testing.T) { checkTrust(t, pythonProbe(t)) }

func TestPythonTakesAnyTemporaryFolder(t *testing.T) { checkTemporaryFolders(t, pythonProbe(t)) }

// project writes a plugin that imports its own modules in several ways, and
// makes it reachable only by paths relative to the current folder.
func project(t *testing.T) plugins.Config {
	pythonProbe(t)
	sdk, _ := filepath.Abs("python")
	python, err := exec.LookPath(os.Getenv("BUPLAB_PYTHON"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"python":                 "#!/bin/sh\nexec '" + python + "' \"$@\"\n",
		"lib/far.py":             "",
		"sweep/unused.py":        "",
		"sweep/named.py":         "",
		"sweep/pack/__init__.py": "",
		"sweep/pack/late.py":     "from . import later",
		"sweep/pack/later.py":    "",
		"sweep/prior.py": `import importlib, json, far, numpy
from buplab_prior import Prior, serve
importlib.import_module("named")
class Source:
    def prior(self, request):
        from pack import late
        return Prior(metric=numpy.eye(2))
if __name__ == "__main__":
    serve(Source)`,
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o700)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("BUPLAB_PYTHON", "./python")
	t.Setenv("PYTHONPATH", "lib:"+sdk)
	return plugins.Config{Path: "sweep/prior.py", Dir: "sweep"}
}

func TestPythonKeepsItsRelativePathsInAnotherFolder(t *testing.T) {
	if _, err := start(t, project(t)).Prior(newRequest(2)); err != nil {
		t.Error(err)
	}
}

func TestPythonImportsAreFound(t *testing.T) {
	found, err := plugins.Imports(t.Context(), project(t))
	maps.DeleteFunc(found, func(name, _ string) bool { return strings.HasPrefix(name, "buplab_prior") })
	if want := []string{"far", "named", "pack", "pack.late", "pack.later"}; err != nil || !slices.Equal(slices.Sorted(maps.Keys(found)), want) {
		t.Errorf("got %v and the error %v, want %v", found, err, want)
	}
}

func TestPythonOptions(t *testing.T) {
	var log strings.Builder
	config := pythonProbe(t)
	config.Log = &log
	start(t, config, "LOUD", "yes", "after", "1e2").Close()
	if log.String() != "loud 100\n" {
		t.Errorf("the plugin printed %q", log.String())
	}
	for key, want := range map[string]string{"from": `nearest is "form"`, "after": "whole number", "loud": "true or false"} {
		config.Options = map[string]string{key: "0.5"}
		_, err := plugins.Start(t.Context(), config)
		wantMessage(t, err, want)
	}
}

func TestPythonFaults(t *testing.T) {
	for act, causes := range map[string][]string{
		"crash":     {"crashed (exit status 3)"},
		"exit":      {"SystemExit: 3"},
		"overwrite": {"read-only", `probe.py", line`},
		"tuple":     {"must return a Prior, not tuple"},
	} {
		_, err := start(t, pythonProbe(t), "act", act).Prior(newRequest(2))
		wantMessage(t, err, append(causes, "probe.py")...)
	}
	wantMessage(t, hang(t, pythonProbe(t).Path), "no answer within")
}

func TestPythonScriptAsWindowsSavesIt(t *testing.T) {
	script, err := os.ReadFile(pythonProbe(t).Path)
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll("\ufeff#!"+os.Getenv("BUPLAB_PYTHON")+"\n"+string(script), "\n", "\r\n")
	path := filepath.Join(t.TempDir(), "my prior.py")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	sdk, _ := filepath.Abs("python")
	t.Setenv("PYTHONPATH", sdk)
	t.Setenv("BUPLAB_PYTHON", "")
	if _, err := start(t, plugins.Config{Path: path}).Prior(newRequest(2)); err != nil {
		t.Error(err)
	}
}
