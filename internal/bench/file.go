// Package bench checks and times the kernel sets beside gonum, and holds the
// file in which "buplab bench --json" records the outcome.
package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/buplab/buplab/internal/textfile"
)

const (
	formatName    = "buplab-bench"
	formatVersion = 1
	maxFileBytes  = 16 << 20
)

// File is the outcome of one run on one machine.
type File struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	Buplab   string `json:"buplab"`   // the version of buplab
	Platform string `json:"platform"` // such as linux/amd64
	CPU      string `json:"cpu"`
	// Kernels is the set that a solver uses on this machine.
	Kernels string `json:"kernels"`
	// PeakGFLOPS is the measured rate of vector multiply-adds on one core, with
	// the best set, or 0 if no assembly runs here.
	PeakGFLOPS float64 `json:"peak_gflops"`

	Checks  []Check  `json:"checks"`
	Results []Result `json:"results"`
	// Solver is empty if the run was narrowed to some kernels or sizes.
	Solver []SolverResult `json:"solver,omitempty"`
}

// SolverResult is a method's own time for an evaluation, with File.Kernels.
type SolverResult struct {
	Method      string  `json:"method"`
	Variables   int     `json:"variables"`
	Nanoseconds float64 `json:"nanoseconds"`
}

// Check says how closely one kernel of one set agrees with the reference.
type Check struct {
	Kernel string `json:"kernel"`
	Set    string `json:"set"`
	// ErrorShare is the largest error, as a share of its bound.
	ErrorShare float64 `json:"error_share"`
}

// Result is the speed of one kernel at one size.
type Result struct {
	Kernel string `json:"kernel"`
	// Implementation is a kernel set, or "gonum".
	Implementation string `json:"implementation"`
	// Size is the order of the matrix built, factorised or solved with. For
	// other kernels it is the number of rows, or the length of the vectors.
	Size int `json:"size"`
	// Shape gives every dimension, such as "101x1326".
	Shape string `json:"shape"`
	// Nanoseconds is the median of Samples, the time of a call in each round.
	Nanoseconds float64   `json:"nanoseconds"`
	Samples     []float64 `json:"samples"`
	// Spread is the interquartile range of Samples over their median.
	Spread float64 `json:"spread"`
	GFLOPS float64 `json:"gflops"`
	// PeakShare is GFLOPS over File.PeakGFLOPS, or 0 if there is no peak.
	PeakShare float64 `json:"peak_share"`
}

// ErrNotBench marks a file that "buplab bench --json" did not write.
var ErrNotBench = errors.New(`not the output of "buplab bench --json"`)

// Read reads a file that [File.WriteJSON] wrote, in any common text encoding.
func Read(path string) (*File, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	f, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func parse(data []byte) (*File, error) {
	var f File
	// A newer file may not fit File, yet its format and version are still set.
	err := json.Unmarshal(data, &f)
	switch {
	case f.Format == formatName && f.Version > formatVersion:
		return nil, fmt.Errorf("its format is version %d, and this buplab reads up to %d; use a newer buplab", f.Version, formatVersion)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrNotBench, err)
	case f.Format != formatName || f.Version < 1:
		return nil, ErrNotBench
	case len(f.Results) == 0:
		return nil, errors.New(`it holds no timings; run "buplab bench --json" again`)
	}
	for i, r := range f.Results {
		if r.Kernel == "" || r.Implementation == "" || r.Size < 1 || r.Nanoseconds <= 0 || r.GFLOPS <= 0 {
			return nil, fmt.Errorf("result %d needs a kernel, an implementation, and a positive size, time and rate", i+1)
		}
	}
	return &f, nil
}

// WriteJSON writes the file.
func (f *File) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(f)
}
