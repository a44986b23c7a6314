// Package sweepfile reads the YAML file that describes a sweep.
//
// It resolves the file to one canonical form, so that all the ways of writing a
// sweep compare equal. docs/sweeps.md describes the keys.
package sweepfile

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/slurm"
	"github.com/buplab/buplab/experiments/problems/sif"
)

// The limits beyond which a file is refused.
const (
	maxSolvers = 1000 // with grids written out
	maxBudget  = 1_000_000
	maxUnits   = 1e30
)

// A Sweep is a sweep file with its defaults filled in and its grids written
// out. Its JSON form identifies a results folder, so a new field must be left
// out when it has its default, and so must whatever cannot change a result.
type Sweep struct {
	Name     string    `json:"name,omitempty"`
	Suite    string    `json:"suite,omitempty"`
	Problems []Problem `json:"problems"`
	Dims     []int     `json:"dims,omitempty"`
	Seeds    []uint64  `json:"seeds"`
	Noise    []float64 `json:"noise"`
	// RelativeNoise says that Noise is a share of each value or residual.
	RelativeNoise bool    `json:"relative_noise,omitempty"`
	Budget        int     `json:"budget"`
	StopAt        float64 `json:"stop_at"`
	// A radius of 0 is left to each solver.
	Radius      float64  `json:"radius"`
	FinalRadius float64  `json:"final_radius"`
	Solvers     []Solver `json:"solvers"`

	Slurm slurm.Settings `json:"-"`

	// Notes say what was left out of the sweep, and why.
	Notes []string `json:"-"`

	// Instances lists each problem at each of its dimensions.
	Instances []Instance `json:"-"`
}

// A Problem is one of the suite's, or a user's program if it has a Command.
type Problem struct {
	Name        string        `json:"name"`
	Command     []string      `json:"command,omitempty"`
	Protocol    string        `json:"protocol,omitempty"`
	EvalTimeout time.Duration `json:"eval_timeout_ns,omitempty"`
	X0          []float64     `json:"x0,omitempty"`
	Minimum     float64       `json:"minimum,omitempty"`
	// NoMinimum leaves the minimum to the lowest value that any run finds.
	NoMinimum bool   `json:"no_minimum,omitempty"`
	Lower     Bounds `json:"lower,omitempty"`
	Upper     Bounds `json:"upper,omitempty"`

	// CheapModel is a program that approximates Command.
	CheapModel []string `json:"cheap_model,omitempty"`

	// Roles is nil if the program prints its value alone. Outputs is its short form.
	Roles   []buplab.Role `json:"-"`
	Outputs string        `json:"outputs,omitempty"`

	SIF         *sif.Problem `json:"-"`
	SIFChecksum string       `json:"sif_checksum,omitempty"`

	// IsFit gives the residuals to each solver that does not say otherwise.
	IsFit bool `json:"fit,omitempty"`

	Has  Features `json:"-"`
	Line int      `json:"-"`
}

// Bounds are one side of a box.
type Bounds []float64

// MarshalJSON writes them as text, since JSON has no infinity.
func (b Bounds) MarshalJSON() ([]byte, error) { return json.Marshal(fmt.Sprint([]float64(b))) }

// An Instance is a problem at one dimension.
type Instance struct {
	Suite   string
	Problem *Problem
	N       int
}

// What a solver is told of the noise in a noisy run.
const (
	noiseNone  = "none"
	noiseKnown = "known"
	noiseAuto  = "auto"
)

// A Solver is a method with one value for each setting, or an outside program
// if it has a Command.
type Solver struct {
	Name    string   `json:"name"`
	Command []string `json:"command,omitempty"`

	// Settings has the keys method, prior, repair, subproblem, plugin, restarts
	// and noise, and the conditions, as far as they were given.
	Settings map[string]string `json:"settings,omitempty"`
	Options  map[string]string `json:"options,omitempty"`

	// Quoted marks the options that an outside program must get as text, although they look like numbers.
	Quoted map[string]bool `json:"quoted,omitempty"`

	// Takes lists the [Features] that an outside program understands.
	Takes []string `json:"takes,omitempty"`

	// PluginSHA256 makes an edited plugin a different sweep. If the file gives
	// none, the caller of Parse fills it in.
	PluginSHA256 string `json:"plugin_sha256,omitempty"`

	// RevealProblem tells the plugin which problem it is on.
	RevealProblem bool `json:"reveal_problem,omitempty"`

	// Timeout is how long an outside program may stay silent, and PluginTimeout
	// how long a plugin may; 0 leaves that to the plugin's host.
	Timeout, PluginTimeout time.Duration `json:"-"`

	// Line is where the entry begins; the maps say where each value stands.
	Line                      int            `json:"-"`
	SettingLines, OptionLines map[string]int `json:"-"`
}

// ToldOf returns what the solver is told of noise of the level σ: 0, σ or "auto".
func (s *Solver) ToldOf(sigma float64) any {
	switch told := s.Settings["noise"]; {
	case sigma > 0 && told == noiseKnown:
		return sigma
	case sigma > 0 && told == noiseAuto:
		return told
	}
	return 0
}

// A Run names one run of a sweep.
type Run struct {
	Index int
	Instance
	Seed   uint64
	Noise  float64
	Solver *Solver
}

// Runs returns the number of runs.
func (s *Sweep) Runs() int {
	return len(s.Instances) * len(s.Seeds) * len(s.Noise) * len(s.Solvers)
}

// Run returns the run with the given index. Solvers vary fastest, so that an
// unfinished sweep already compares them. Folders store runs by index: this
// order is part of their format.
func (s *Sweep) Run(index int) Run {
	rest := index
	digit := func(base int) int {
		d := rest % base
		rest /= base
		return d
	}
	run := Run{Index: index}
	run.Solver = &s.Solvers[digit(len(s.Solvers))]
	run.Noise = s.Noise[digit(len(s.Noise))]
	run.Seed = s.Seeds[digit(len(s.Seeds))]
	run.Instance = s.Instances[rest]
	return run
}
