package sweepfile

import (
	"math"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/slurm"
	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/internal/results"
	"github.com/buplab/buplab/internal/yamlfile"
)

// Parse resolves the decoded text of a sweep file. Its errors begin with file
// and the line. Whether methods, options and programs exist is left to the
// caller.
func Parse(file string, text []byte) (*Sweep, error) {
	r := &reader{yamlfile.Reader{File: file}}
	root := r.Document(text, "sweep", `"buplab sweep quick --print" shows a sweep to start from`)
	if r.Err != nil {
		return nil, r.Err
	}
	keys := r.Fields(root, slices.Concat([]string{"name", "suite", "problems", "dims", "seeds",
		"noise", "relative_noise", "budget", "stop_at", "radius", "final_radius", "solvers", "slurm"}, cutestKeys(), conditionKeys())...)
	s := &Sweep{
		Name:   r.Text(keys["name"]),
		Seeds:  []uint64{0},
		Noise:  []float64{0},
		Budget: r.count(keys["budget"], maxBudget, 500),
		StopAt: r.nonNegative(keys["stop_at"]),
		Slurm:  r.slurm(keys["slurm"]),
	}
	if f := keys["suite"]; f.Given() {
		s.Suite = r.choice(f, "suite", Suites())
	}
	if f := keys["seeds"]; f.Given() {
		s.Seeds = distinct(r, r.Items(f), func(f field) uint64 { return r.whole(f, 0, math.MaxUint64) })
	}
	r.noise(s, keys["noise"], keys["relative_noise"])
	if s.StopAt >= 1 {
		r.Fail(keys["stop_at"].Line, "stop_at is a relative error, which starts at 1; it must be less, not %v", s.StopAt)
	}
	r.radii(s, keys["radius"], keys["final_radius"])
	r.problems(s, keys)
	s.Solvers = r.solvers(keys, s.Suite)
	r.checkConditions(s)

	// The product is formed in floating point, where it cannot overflow.
	runs := float64(len(s.Instances)) * float64(len(s.Seeds)) * float64(len(s.Noise)) * float64(len(s.Solvers))
	if runs > results.MaxRuns {
		r.Fail(0, "the sweep has %.0f runs, and the limit is %d; split it into several", runs, results.MaxRuns)
	}
	if r.Err != nil {
		return nil, r.Err
	}
	return s, nil
}

func (r *reader) noise(s *Sweep, absolute, relative field) {
	levels := absolute
	if s.RelativeNoise = relative.Given(); s.RelativeNoise {
		levels = relative
	}
	if absolute.Given() && relative.Given() {
		r.Fail(max(absolute.Line, relative.Line), "give noise or relative_noise, not both")
	}
	if levels.Given() {
		s.Noise = distinct(r, r.NumberItems(levels), r.nonNegative)
	}
}

func (r *reader) radii(s *Sweep, first, final field) {
	// The variables of these suites come in all sizes, so no one radius suits them.
	leftToSolvers := !first.Given() && (s.Suite == results.CUTEstSuite || s.Suite == problems.ConstrainedSuite)
	if leftToSolvers || strings.EqualFold(r.Text(first), "default") {
		s.FinalRadius = r.positive(final, 0)
		return
	}
	s.Radius, s.FinalRadius = r.positive(first, 1), r.positive(final, 1e-8)
	if s.FinalRadius > s.Radius {
		r.Fail(max(first.Line, final.Line), "final_radius %v is above radius %v", s.FinalRadius, s.Radius)
	}
}

func (r *reader) slurm(f field) slurm.Settings {
	keys := r.Fields(f, "partition", "time", "account", "qos", "mem", "cpus_per_task", "tasks", "max_parallel", "args")
	settings := slurm.Settings{
		Partition:   r.Text(keys["partition"]),
		Time:        r.Text(keys["time"]),
		Account:     r.Text(keys["account"]),
		QOS:         r.Text(keys["qos"]),
		Mem:         r.Text(keys["mem"]),
		CPUsPerTask: r.count(keys["cpus_per_task"], 4096, 1),
		Tasks:       r.count(keys["tasks"], slurm.MaxTasks, 20),
		MaxParallel: r.count(keys["max_parallel"], slurm.MaxTasks, 0),
	}
	for _, item := range r.Items(keys["args"]) {
		settings.Args = append(settings.Args, r.Text(item))
	}
	return settings
}
