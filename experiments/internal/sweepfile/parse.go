package sweepfile

import (
	"math"

	"github.com/buplab/buplab/experiments/internal/slurm"
	"github.com/buplab/buplab/internal/results"
)

// Parse resolves the decoded text of a sweep file. Its errors begin with file
// and the line. Whether methods, options and programs exist is left to the
// caller.
func Parse(file string, text []byte) (*Sweep, error) {
	r := &reader{file: file}
	root := r.document(text)
	if r.err != nil {
		return nil, r.err
	}
	keys := r.fields(field{"a sweep", root.Line, root}, "name", "suite", "problems", "dims", "seeds", "noise",
		"budget", "stop_at", "radius", "final_radius", "solvers", "slurm")
	s := &Sweep{
		Name:        r.text(keys["name"]),
		Seeds:       []uint64{0},
		Noise:       []float64{0},
		Budget:      r.count(keys["budget"], maxBudget, 500),
		StopAt:      r.nonNegative(keys["stop_at"]),
		Radius:      r.positive(keys["radius"], 1),
		FinalRadius: r.positive(keys["final_radius"], 1e-8),
		Slurm:       r.slurm(keys["slurm"]),
	}
	if f := keys["seeds"]; f.given() {
		s.Seeds = distinct(r, r.items(f), func(f field) uint64 { return r.whole(f, 0, math.MaxUint64) })
	}
	if f := keys["noise"]; f.given() {
		s.Noise = distinct(r, r.numberItems(f), r.nonNegative)
	}
	if s.StopAt >= 1 {
		r.fail(keys["stop_at"].line, "stop_at is a relative error, which starts at 1; it must be less, not %v", s.StopAt)
	}
	if s.FinalRadius > s.Radius {
		r.fail(max(keys["radius"].line, keys["final_radius"].line), "final_radius %v is above radius %v", s.FinalRadius, s.Radius)
	}
	r.problems(s, keys)
	s.Solvers = r.solvers(keys["solvers"])

	// The product is formed in floating point, where it cannot overflow.
	runs := float64(len(s.Instances)) * float64(len(s.Seeds)) * float64(len(s.Noise)) * float64(len(s.Solvers))
	if runs > results.MaxRuns {
		r.fail(0, "the sweep has %.0f runs, and the limit is %d; split it into several", runs, results.MaxRuns)
	}
	if r.err != nil {
		return nil, r.err
	}
	return s, nil
}

func (r *reader) slurm(f field) slurm.Settings {
	keys := r.fields(f, "partition", "time", "account", "qos", "mem", "cpus_per_task", "tasks", "max_parallel", "args")
	settings := slurm.Settings{
		Partition:   r.text(keys["partition"]),
		Time:        r.text(keys["time"]),
		Account:     r.text(keys["account"]),
		QOS:         r.text(keys["qos"]),
		Mem:         r.text(keys["mem"]),
		CPUsPerTask: r.count(keys["cpus_per_task"], 4096, 1),
		Tasks:       r.count(keys["tasks"], slurm.MaxTasks, 20),
		MaxParallel: r.count(keys["max_parallel"], slurm.MaxTasks, 0),
	}
	for _, item := range r.items(keys["args"]) {
		settings.Args = append(settings.Args, r.text(item))
	}
	return settings
}
