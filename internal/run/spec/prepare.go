package spec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/run/program"
)

// A Problem is what is known of the function to minimise. A test problem brings
// all of it, and a user's program only its name.
type Problem struct {
	// Name tells its journal from another's.
	Name             string
	X0, Lower, Upper []float64
	Names            []string
	// Outputs is nil for a lone value, and for any number of Residuals.
	Outputs   Roles
	Residuals bool
	Linear    []Linear
	// Cheap is a cheap model that the caller evaluates, if there is one.
	Cheap buplab.VectorObjective
}

// Constrained reports whether there is a constraint other than bounds.
func (p *Problem) Constrained() bool {
	return p.Linear != nil || slices.ContainsFunc(p.Outputs, IsConstraint)
}

// A Plan is a run that has been checked, and is ready to begin. It must be closed.
type Plan struct {
	// Problem is the one given to Prepare, with what the user has said on top.
	Problem
	*Method
	// Journal is the journal's path, if there is one.
	Journal string
	// Fallback is the prior that takes over if the plugin fails.
	Fallback string
	// Feasibility is the largest violation that counts as none.
	Feasibility float64
	// CouldRestart is true if the method can make restarts, and they are off only
	// because the user has said nothing.
	CouldRestart bool
	// Notes are for the user to read before the run.
	Notes []string

	cheapProgram *program.Program
}

// Close ends the processes that the plan has started.
func (p *Plan) Close() {
	p.Method.Close()
	if p.cheapProgram != nil {
		p.cheapProgram.Close()
	}
}

const defaultFeasibility = 1e-8

// Seed returns the run's seed, which also moves a test problem's start.
func (r *Run) Seed() uint64 { return r.seed }

// IsFit reports whether the key residuals is set.
func (r *Run) IsFit() bool { return r.residuals }

// Prepare checks the whole run, and evaluates nothing. A plugin prints to log.
func (r *Run) Prepare(ctx context.Context, problem Problem, log io.Writer) (*Plan, error) {
	if err := r.checkFiles(); err != nil {
		return nil, err
	}
	plan := &Plan{Problem: problem, Journal: r.journal, Fallback: r.pluginFallback, Feasibility: defaultFeasibility}
	settings, err := r.describeProblem(plan)
	if err != nil {
		return nil, err
	}
	if err := r.openCheapModel(ctx, plan, log); err != nil {
		return nil, r.faultf("cheap-model", ": %w", err)
	} else if plan.Cheap != nil {
		settings = append(settings, setting{"cheap-model", buplab.WithCheapModel(plan.Cheap)})
	}
	if plan.Method, err = r.StartMethod(ctx, log); err != nil {
		return nil, err
	}
	plan.settings = append(plan.settings, settings...)
	if err := buplab.Check(plan.X0, plan.Options()...); err != nil {
		defer plan.Close()
		return nil, r.locate(err, plan)
	}
	plan.CouldRestart = !slices.ContainsFunc([]string{"restarts", "budget", "target"}, r.Given) &&
		buplab.Check(plan.X0, append(plan.Options(), buplab.WithRestarts(true))...) == nil
	return plan, nil
}

// describeProblem completes the plan's problem, and returns it as settings.
func (r *Run) describeProblem(plan *Plan) ([]setting, error) {
	if err := r.describeOutputs(&plan.Problem); err != nil {
		return nil, err
	}
	plan.Names = orElse(r.names, plan.Names)
	warmStart, err := r.findStart(plan)
	if err != nil {
		return nil, err
	}
	n := len(plan.X0)
	plan.Lower, plan.Upper = orElse(spread(r.lower, n), plan.Lower), orElse(spread(r.upper, n), plan.Upper)
	if err := r.checkNames(n); err != nil {
		return nil, err
	}
	labels := Labels(plan.Names, n)
	logs, err := r.logVariables(labels)
	if err := cmp.Or(err, r.describeLinear(&plan.Problem, labels)); err != nil {
		return nil, err
	}

	var m Method
	m.add("names", buplab.WithNames(plan.Names))
	m.add("lower", buplab.WithBounds(plan.Lower, nil))
	m.add("upper", buplab.WithBounds(plan.Lower, plan.Upper))
	m.add("scale", buplab.WithScale(spread(r.scale, n)))
	m.add("log", buplab.WithLog(logs...))
	if plan.Outputs != nil {
		m.add("outputs", buplab.WithOutputs(plan.Outputs...))
	} else if plan.Residuals {
		m.add("residuals", buplab.WithResiduals())
	}
	var rows []buplab.LinearConstraint
	for _, linear := range plan.Linear {
		rows = append(rows, linear.LinearConstraint)
	}
	m.add("linear", buplab.WithLinear(rows...))
	if r.Given("feasibility") {
		plan.Feasibility = r.feasibility
		m.add("feasibility", buplab.WithFeasibility(r.feasibility))
	}
	for _, option := range warmStart {
		m.add("warm-start", option)
	}
	m.add("journal", buplab.WithJournal(r.journal, plan.Name))
	return m.settings, nil
}

func (r *Run) describeOutputs(p *Problem) error {
	if r.residuals && r.outputs != nil && !slices.Contains(r.outputs, buplab.RoleResidual) {
		return r.faultf("residuals", " contradicts %s, which names no residual; give the roles alone, as in r:20,le", r.called("outputs"))
	}
	p.Outputs, p.Residuals = orElse(r.outputs, p.Outputs), r.residuals
	if slices.Equal(p.Outputs, Roles{buplab.RoleValue}) {
		p.Outputs = nil
	}
	return nil
}

func (r *Run) describeLinear(p *Problem, labels []string) error {
	for _, linear := range r.linear {
		if linear.Coefficients == nil {
			var err error
			if linear.LinearConstraint, err = ParseLinear(linear.Text, labels); err != nil {
				return linear.place.Wrap(fmt.Errorf("%s %.80q: %w", r.called("linear"), linear.Text, err))
			}
		}
		p.Linear = append(slices.Clip(p.Linear), linear)
	}
	return nil
}

// locate finds the line of a file that the library's refusal is about: that of
// the first setting with which it refuses so.
func (r *Run) locate(err error, plan *Plan) error {
	options := plan.Options()
	for count := range len(options) + 1 {
		partial := buplab.Check(plan.X0, options[:count]...)
		if partial == nil || !strings.Contains(err.Error(), partial.Error()) {
			continue
		}
		key := "x0"
		if count > 0 {
			key = plan.settings[count-1].key
		}
		if r.key(key).place != (Place{}) && slices.Contains([]string{"x0", "lower", "upper", "scale", "log"}, key) {
			return r.variableFault(r.firstBadVariable(plan), key, err)
		}
		return r.Fault(key, err)
	}
	return err
}

// firstBadVariable returns the first variable that is refused even by itself, or
// the number of variables.
func (r *Run) firstBadVariable(plan *Plan) int {
	n := len(plan.X0)
	logs, _ := r.logVariables(Labels(plan.Names, n)) // they have been read once
	for i := range n {
		own := func(v []float64) []float64 {
			if len(v) != n {
				return nil
			}
			return v[i : i+1]
		}
		options := []buplab.Option{buplab.WithBounds(own(plan.Lower), own(plan.Upper)), buplab.WithScale(own(r.scale))}
		if slices.Contains(logs, i) {
			options = append(options, buplab.WithLog(0))
		}
		if buplab.Check(own(plan.X0), options...) != nil {
			return i
		}
	}
	return n
}

// checkFiles keeps one file from being put to two uses.
func (r *Run) checkFiles() error {
	if sameFile(r.journal, r.warmStart) {
		return r.faultf("journal", " and %s name the same file; the journal alone resumes a run", r.called("warm-start"))
	}
	inputs := []string{r.journal, r.warmStart, r.plugin, r.SIF, r.File}
	inputs = append(inputs, r.cheapModel...)
	for _, word := range slices.Concat(r.Command, r.cheapModel) {
		inputs = append(inputs, r.inDir(word))
	}
	if slices.ContainsFunc(inputs, func(path string) bool { return sameFile(r.Trace, path) }) {
		return r.faultf("trace", " would overwrite %s, which the run also uses; name another file", r.Trace)
	}
	return nil
}

// folderOf returns the folder of the file that gave a key, or "" for the current one.
func (r *Run) folderOf(key string) string {
	if file := r.key(key).place.File; file != "" {
		return filepath.Dir(file)
	}
	return ""
}

// inDir resolves a path from the folder in which programs run.
func (r *Run) inDir(path string) string {
	if r.Dir == "" || path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.Dir, path)
}

func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	absoluteA, _ := filepath.Abs(a)
	absoluteB, _ := filepath.Abs(b)
	return absoluteA == absoluteB || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
