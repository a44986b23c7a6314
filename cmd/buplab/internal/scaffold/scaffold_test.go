package scaffold

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"
)

// That the plugins build and run is checked by .ci/checks/plugins.sh.

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestOddFolderNameStaysText(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "My prior; $HOME")
	steps, err := Write(t.Context(), Config{Dir: dir, Language: "go", Checkout: "../../../.."})
	if err != nil {
		t.Fatal(err)
	}
	checkout, _ := filepath.Abs("../../../..")
	for text, want := range map[string]string{
		steps:                      "cd '" + dir + "'\n  go build -o my-prior-home\n",
		read(t, dir, "sweep.yaml"): "plugin: ./my-prior-home\n",
		read(t, dir, "go.mod"):     filepath.Base(checkout) + "\"\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestPythonPluginBringsItsSDKAndSaysWhatToInstall(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("BUPLAB_PYTHON", "/no/such/python")
	steps, err := Write(t.Context(), Config{Dir: dir, Language: "python"})
	if err != nil || !strings.Contains(steps, "pip install") {
		t.Errorf("got the error %v and the steps:\n%s", err, steps)
	}
	if script := read(t, dir, "prior.py"); !strings.HasPrefix(script, "#!/no/such/python\n") {
		t.Errorf("prior.py begins %.30q", script)
	}
	if !strings.Contains(read(t, dir, "buplab_prior", "__init__.py"), "def serve") {
		t.Error("the SDK is missing")
	}
}

func TestSweepHasProblemsEnoughForAVerdict(t *testing.T) {
	dir := t.TempDir()
	if _, err := Write(t.Context(), Config{Dir: dir, Language: "go", Checkout: "../../../.."}); err != nil {
		t.Fatal(err)
	}
	var sweep struct {
		Problems []string
		Solvers  []struct{ Options map[string][]float64 }
	}
	if err := yaml.Unmarshal([]byte(read(t, dir, "sweep.yaml")), &sweep); err != nil {
		t.Fatal(err)
	}
	comparisons := -1 // One solver is the baseline.
	for _, solver := range sweep.Solvers {
		comparisons += max(1, len(solver.Options["prior.memory"]))
	}
	// Winning on all k problems gives Wilcoxon's least p, 2/2ᵏ, which Holm's correction multiplies.
	if least := math.Ldexp(2*float64(comparisons), -len(sweep.Problems)); least >= 0.05 {
		t.Errorf("with %d problems and %d comparisons, p cannot fall below %.3f", len(sweep.Problems), comparisons, least)
	}
}

func TestRefusalWritesNothing(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sweep.yaml"), []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, config := range map[string]Config{
		"exists already":      {Dir: dir, Language: "go", Checkout: "../../../.."},
		`nearest is "python"`: {Dir: dir, Language: "pyton"},
		"not a checkout":      {Dir: dir, Language: "go", Checkout: dir},
		"is for Go":           {Dir: dir, Language: "python", Checkout: "../../../.."},
	} {
		if _, err := Write(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || read(t, dir, "sweep.yaml") != "mine" {
		t.Errorf("the folder now holds %v", entries)
	}
}
