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
		numbers := []float64{event.F, event.BestF, event.Radius, event.Ratio, event.LambdaMin, event.KappaGeo, event.PriorError}
		if t.constrained {
			numbers = append(numbers, event.Violation)
		}
		if t.trusting {
			numbers = append(numbers, event.Trust, event.ErrorRatio)
		}
		t.write(fmt.Sprintf("%d,%d,%s,%s,%s", event.Evaluation, event.Iteration, event.Kind, formatVector(numbers), formatVector(event.X)))
		return false
	}
	line, err := json.Marshal(struct {
		Evaluation int         `json:"evaluation"`
		Iteration  int         `json:"iteration"`
		Kind       string      `json:"kind"`
		F          jsonNumber  `json:"f"`
		BestF      jsonNumber  `json:"best_f"`
		Radius     jsonNumber  `json:"radius"`
		Ratio      jsonNumber  `json:"ratio"`
		LambdaMin  jsonNumber  `json:"lambda_min"`
		KappaGeo   jsonNumber  `json:"kappa_geo"`
		PriorError jsonNumber  `json:"prior_error"`
		Violation  *jsonNumber `json:"violation,omitempty"`
		Trust      *jsonNumber `json:"trust,omitempty"`
		ErrorRatio *jsonNumber `json:"error_ratio,omitempty"`
		X          []float64   `json:"x"`
	}{
		event.Evaluation, event.Iteration, string(event.Kind), jsonNumber(event.F), jsonNumber(event.BestF),
		jsonNumber(event.Radius), jsonNumber(event.Ratio), jsonNumber(event.LambdaMin), jsonNumber(event.KappaGeo),
		jsonNumber(event.PriorError), numberIf(t.constrained, event.Violation),
		numberIf(t.trusting, event.Trust), numberIf(t.trusting, event.ErrorRatio), event.X,
	})
	if t.err == nil {
		t.err = err
	}
	t.write(string(line))
	return false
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
