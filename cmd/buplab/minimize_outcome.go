package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/framework"
)

// outcome is all that "buplab minimize" has to say of a run.
type outcome struct {
	buplab.Result
	err                         error
	elapsed                     time.Duration
	journal                     string
	pluginFault, pluginFallback string
	couldRestart                bool
}

func (o outcome) print(stdout, stderr io.Writer, asJSON bool) error {
	if o.pluginFallback != "" {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the run went on with the prior %s: %s", o.pluginFallback, o.pluginFault))
	}
	var err error
	if asJSON {
		err = o.printJSON(stdout)
	} else {
		_, err = io.WriteString(stdout, o.summary())
	}
	for _, warning := range o.Warnings {
		fmt.Fprintln(stderr, "buplab: warning:", warning)
	}
	return err
}

func (o outcome) printJSON(w io.Writer) error {
	object := struct {
		X              []float64              `json:"x"`
		F              jsonNumber             `json:"f"`
		Status         buplab.Status          `json:"status"`
		Evaluations    int                    `json:"evaluations"`
		Failed         int                    `json:"failed"`
		Replayed       int                    `json:"replayed"`
		ByKind         map[framework.Kind]int `json:"by_kind"`
		LowestX        []float64              `json:"lowest_x"`
		LowestF        jsonNumber             `json:"lowest_f"`
		Noise          jsonNumber             `json:"noise"`
		Method         string                 `json:"method"`
		Kernels        string                 `json:"kernels"`
		Seconds        float64                `json:"seconds"`
		Warnings       []string               `json:"warnings"`
		Error          string                 `json:"error,omitempty"`
		PluginFault    string                 `json:"plugin_fault,omitempty"`
		PluginFallback string                 `json:"plugin_fallback,omitempty"`
	}{
		X: o.X, F: jsonNumber(o.F), Status: o.Status,
		Evaluations: o.Evaluations, Failed: o.Failed, Replayed: o.Replayed, ByKind: o.ByKind,
		LowestX: o.LowestX, LowestF: jsonNumber(o.LowestF), Noise: jsonNumber(o.Noise),
		Method: o.Method, Kernels: o.Kernels, Seconds: float64(o.elapsed.Microseconds()) / 1e6,
		Warnings: append([]string{}, o.Warnings...), PluginFault: o.pluginFault, PluginFallback: o.pluginFallback,
	}
	if o.Status == buplab.StatusFailed {
		object.Error = o.err.Error()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

func (o outcome) summary() string {
	var text strings.Builder
	row := func(name, value string) { fmt.Fprintf(&text, "%-9s %s\n", name, value) }
	row("status", string(o.Status)+o.advice())
	switch {
	case math.IsNaN(o.F):
	case o.F != o.LowestF || !slices.Equal(o.X, o.LowestX):
		row("f", formatNumber(o.F)+" (estimated)")
		row("x", formatVector(o.X))
		row("lowest f", formatNumber(o.LowestF)+" (the luckiest draw)")
		row("lowest x", formatVector(o.LowestX))
	default:
		row("f", formatNumber(o.F))
		row("x", formatVector(o.X))
	}
	if o.Noise > 0 {
		row("noise", fmt.Sprintf("%.3g", o.Noise))
	}
	row("cost", fmt.Sprintf("%s in %v", countEvaluations(o.Evaluations, o.Failed, o.Replayed), o.elapsed.Round(time.Millisecond)))
	row("method", fmt.Sprintf("%s, on %s kernels", o.Method, o.Kernels))
	return text.String()
}

// advice says how to go on from a run that could get lower.
func (o outcome) advice() string {
	switch {
	case o.Status == buplab.StatusConverged && o.couldRestart:
		return " (perhaps at a local minimum; --restarts on looks for a lower one)"
	case o.Status == buplab.StatusBudget && o.journal != "":
		return " (the same command with a larger --budget carries on)"
	case o.Status == buplab.StatusBudget:
		return " (all spent; a larger --budget may get lower)"
	case (o.Status == buplab.StatusTime || o.Status == buplab.StatusStopped) && o.journal != "":
		return " (the same command resumes)"
	}
	return ""
}

func countEvaluations(evaluations, failed, replayed int) string {
	text := fmt.Sprintf("%d evaluations", evaluations)
	if evaluations == 1 {
		text = "1 evaluation"
	}
	var notes []string
	if failed > 0 {
		notes = append(notes, fmt.Sprintf("%d failed", failed))
	}
	if replayed > 0 {
		notes = append(notes, fmt.Sprintf("%d from the journal", replayed))
	}
	if len(notes) > 0 {
		text += " (" + strings.Join(notes, ", ") + ")"
	}
	return text
}
