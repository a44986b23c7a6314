package plugins_test

import (
	"os"
	"path/filepath"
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
			compareWithScripted(t, start(t, pythonProbe(t), "form", form, "act", "digest"), form, n, 1e-12)
		})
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
