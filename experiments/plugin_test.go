package experiments

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/accepted"
)

// pickyPrior is learned, but only if it can read File and is told of Problem.
type pickyPrior struct {
	File    string `option:"file"`
	Problem string `option:"problem"`
}

func (p *pickyPrior) SetProblem(suite, name string) error {
	if told := strings.Trim(suite+"/"+name, "/"); told != p.Problem {
		return errors.New("told of " + strconv.Quote(told))
	}
	return nil
}

func (p *pickyPrior) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	if _, err := os.Stat(p.File); err != nil {
		return framework.Prior{}, err
	}
	return accepted.NewLearned().Prior(request)
}

func pluginSweep(t *testing.T, plugin, keys string) string {
	return write(t, "{suite: paper, problems: trid, dims: 2, seeds: [1, 2], budget: 5, solvers: {plugin: "+strconv.Quote(plugin)+", "+keys+"}}")
}

func TestPluginRunsBesideTheSweepFileUnlessItWorksOnlyHere(t *testing.T) {
	for file, want := range map[string]struct{ failed, warnings int }{"s.yaml": {0, 0}, "plugin_test.go": {0, 1}, "nowhere": {2, 0}} {
		path := pluginSweep(t, must(os.Executable()), "options: {prior.file: "+file+"}")
		p, _ := must(Load(t.Context(), path)).Run(t.Context(), Options{Out: t.TempDir()})
		if p.Done != 2 || p.Failed != want.failed || len(p.Warnings) != want.warnings {
			t.Errorf("a plugin that reads %s: %+v", file, p)
		}
	}
}

func TestPluginIsToldTheProblemOnlyOnRequest(t *testing.T) {
	for reveal, wantErr := range map[string]bool{"true": false, "false": true} {
		path := pluginSweep(t, must(os.Executable()), "reveal_problem: "+reveal+", options: {prior.file: ., prior.problem: paper/trid}")
		if _, err := Load(t.Context(), path); err != nil != wantErr {
			t.Errorf("reveal_problem: %s: the error is %v", reveal, err)
		}
	}
}

func TestPythonModuleEditedDuringOrAfterASweepIsNoticed(t *testing.T) {
	if os.Getenv("BUPLAB_PYTHON") == "" {
		t.Skip("set BUPLAB_PYTHON to a Python with numpy, grpcio and protobuf")
	}
	t.Setenv("PYTHONPATH", "../python")
	path, out := pluginSweep(t, "prior.py", "name: mine"), t.TempDir()
	save := func(name, text string) {
		must(0, os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(text), 0o600))
	}
	save("helper.py", "METRIC = [[1, 0], [0, 1]]")
	save("prior.py", `import helper, buplab_prior
class Source:
    def prior(self, request):
        return buplab_prior.Prior(metric=helper.METRIC)
buplab_prior.serve(Source)`)

	p := must(must(Load(t.Context(), path)).Run(t.Context(), Options{Out: out, Jobs: 1, Progress: func(p Progress) {
		if p.Done == 1 {
			save("helper.py", "METRIC = [[20, 0], [0, 1]]")
		}
	}}))
	if p.Failed != 1 || !strings.Contains(p.FirstFailure, "module helper of prior.py has changed") {
		t.Errorf("during the sweep: %+v", p)
	}
	_, err := must(Load(t.Context(), path)).Run(t.Context(), Options{Out: out})
	if err == nil || !strings.Contains(err.Error(), "an edit of module helper") {
		t.Errorf("after the sweep: the error is %v", err)
	}
}
