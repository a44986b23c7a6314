// Package report turns what buplab has stored into tables and figures: the runs
// of sweeps, the journal of one minimisation, or kernel timings.
//
// It is the library form of "buplab report". docs/reports.md explains each
// table and statistic.
package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
)

// Options say what to report on, and where to put the report.
type Options struct {
	// Paths are of one kind: results folders and CSV files in the form of
	// runs.csv, or journals, or the JSON files of "buplab bench".
	Paths []string

	// Peers are recorded runs to compare with: solvers of the shipped table,
	// such as "prima-newuoa", or CSV files. Only the runs that Paths also have
	// are taken in.
	Peers []string

	// Baseline names the solver with which each other one is compared. The
	// default is the first peer, or else the first solver.
	Baseline string

	// Solvers, if given, are those to show, in this order. In a name, "*" stands
	// for any text, and a grid's name stands for all its solvers. The baseline
	// stays, and so do the peers unless some of them are named.
	Solvers []string

	// Rename holds changes of the form "OLD=NEW". Baseline and Solvers may use
	// either name. Solvers with no run in common may be joined under one name.
	Rename []string

	// Out is the folder for the page and its files. The default is "report"
	// inside the first path, or NAME-report beside it if that is a file.
	Out string

	// AllTables prints every table, not just the main ones.
	AllTables bool
}

// Write prints the main tables to w, and writes a page with every table and
// figure. It returns the page's path.
func Write(ctx context.Context, w io.Writer, options Options) (string, error) {
	if len(options.Paths)+len(options.Peers) == 0 {
		return "", errors.New("nothing to report on; name a results folder, a journal or a file of kernel timings")
	}
	report, err := compose(ctx, options)
	if err != nil {
		return "", err
	}
	report.WriteText(w, options.AllTables)
	page, err := report.WriteFolder(ctx, options.out())
	if err != nil {
		return "", fmt.Errorf("writing the page (--out chooses another folder): %w", err)
	}
	return page, nil
}

func (o Options) out() string {
	if o.Out != "" {
		return o.Out
	}
	if len(o.Paths) == 0 {
		return "report"
	}
	first := o.Paths[0]
	if info, err := os.Stat(first); err == nil && info.IsDir() {
		return filepath.Join(first, "report")
	}
	return strings.TrimSuffix(first, filepath.Ext(first)) + "-report"
}

func compose(ctx context.Context, options Options) (document.Document, error) {
	kind := kindRuns
	for i, path := range options.Paths {
		other, err := kindOf(path)
		if err != nil {
			return document.Document{}, err
		}
		if i > 0 && other != kind {
			return document.Document{}, fmt.Errorf("%s holds %s, but %s holds %s; report on each kind by itself",
				options.Paths[0], kind, path, other)
		}
		kind = other
	}
	switch {
	case kind == kindRuns:
		return compareSolvers(ctx, options)
	case len(options.Peers)+len(options.Solvers)+len(options.Rename) > 0 || options.Baseline != "":
		return document.Document{}, fmt.Errorf("peers, a baseline, and the choice and names of solvers apply to %s, but %s holds %s",
			kindRuns, options.Paths[0], kind)
	case kind == kindJournal:
		return describeJournals(options.Paths)
	default:
		return compareMachines(options.Paths)
	}
}

// The kinds of input, as errors name them.
const (
	kindRuns    = "runs of solvers"
	kindJournal = "a journal"
	kindTimings = "kernel timings"
)

// kindOf goes by a file's content, since users name these files as they like.
func kindOf(path string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return kindRuns, err // a folder, or a pipe that looking would use up
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	head, err := io.ReadAll(io.LimitReader(file, 4096))
	if err != nil {
		return "", err
	}
	// What is left is the same with or without a byte-order mark, and in UTF-16.
	head = slices.DeleteFunc(head, func(b byte) bool { return b <= ' ' || b > '~' })
	switch {
	case !bytes.HasPrefix(head, []byte("{")):
		return kindRuns, nil
	case bytes.Contains(head, []byte(`"buplab-journal"`)):
		return kindJournal, nil
	default:
		return kindTimings, nil
	}
}
