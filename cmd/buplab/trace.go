package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/journal"
	"github.com/buplab/buplab/internal/nullable"
	"github.com/buplab/buplab/internal/run/spec"
)

// traceFile writes a line for each evaluation, at once, so that it can be followed.
type traceFile struct {
	file        *os.File
	csv, begun  bool
	labels      []string
	constrained bool
	trusting    bool // there may be a trusted prior or a cheap model
	err         error
}

// openTrace leaves an old trace whole until the run has really begun.
func openTrace(path string, plan *spec.Plan) (*traceFile, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if _, err := journal.Read(path); err == nil {
			return nil, fmt.Errorf("--trace would overwrite the journal %s; to resume it, use --journal", path)
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("--trace: %w", err)
	}
	return &traceFile{
		file: file, csv: strings.EqualFold(filepath.Ext(path), ".csv"),
		labels: spec.Labels(plan.Names, len(plan.X0)), constrained: plan.Constrained(),
		trusting: plan.Cheap != nil || plan.Plugin != nil,
	}, nil
}

func (t *traceFile) observe(event buplab.Event) (stop bool) {
	if !t.begun {
		t.begun = true
		_ = t.file.Truncate(0) // a pipe has nothing to cut
		if t.csv {
			t.write(t.header())
		}
	}
	if t.csv {
		t.writeCSV(event)
	} else {
		t.writeJSON(event)
	}
	return false
}

func (t *traceFile) writeCSV(event buplab.Event) {
	numbers := []float64{event.F, event.BestF, event.Radius, event.Ratio, event.LambdaMin, event.KappaGeo, event.PriorError}
	if t.constrained {
		numbers = append(numbers, event.Violation)
	}
	if t.trusting {
		numbers = append(numbers, event.Trust, event.ErrorRatio)
	}
	t.write(fmt.Sprintf("%d,%d,%s,%s,%s", event.Evaluation, event.Iteration, event.Kind, formatVector(numbers), formatVector(event.X)))
}

func (t *traceFile) writeJSON(event buplab.Event) {
	line, err := json.Marshal(struct {
		Evaluation int              `json:"evaluation"`
		Iteration  int              `json:"iteration"`
		Kind       string           `json:"kind"`
		F          nullable.Number  `json:"f"`
		BestF      nullable.Number  `json:"best_f"`
		Radius     nullable.Number  `json:"radius"`
		Ratio      nullable.Number  `json:"ratio"`
		LambdaMin  nullable.Number  `json:"lambda_min"`
		KappaGeo   nullable.Number  `json:"kappa_geo"`
		PriorError nullable.Number  `json:"prior_error"`
		Violation  *nullable.Number `json:"violation,omitempty"`
		Trust      *nullable.Number `json:"trust,omitempty"`
		ErrorRatio *nullable.Number `json:"error_ratio,omitempty"`
		X          []float64        `json:"x"`
	}{
		event.Evaluation, event.Iteration, string(event.Kind), nullable.Number(event.F), nullable.Number(event.BestF),
		nullable.Number(event.Radius), nullable.Number(event.Ratio), nullable.Number(event.LambdaMin), nullable.Number(event.KappaGeo),
		nullable.Number(event.PriorError), nullable.If(t.constrained, event.Violation),
		nullable.If(t.trusting, event.Trust), nullable.If(t.trusting, event.ErrorRatio), event.X,
	})
	if t.err == nil {
		t.err = err
	}
	t.write(string(line))
}

func (t *traceFile) header() string {
	columns := strings.Split("evaluation,iteration,kind,f,best_f,radius,ratio,lambda_min,kappa_geo,prior_error", ",")
	if t.constrained {
		columns = append(columns, "violation")
	}
	if t.trusting {
		columns = append(columns, "trust", "error_ratio")
	}
	for i, column := range columns {
		if slices.Contains(t.labels, column) { // a variable may well be called radius
			columns[i] = "run_" + column
		}
	}
	columns = append(columns, t.labels...)
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{columns}) // a Builder takes all
	return strings.TrimSpace(line.String())
}

// write gives up on the trace at its first error, but not on the run.
func (t *traceFile) write(line string) {
	if t.err == nil {
		_, t.err = t.file.WriteString(line + "\n")
	}
}

func (t *traceFile) close() error { return errors.Join(t.err, t.file.Close()) }
