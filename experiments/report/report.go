// Package report turns what buplab has stored into tables and figures: the runs
// of sweeps, the journal of one minimisation, or kernel timings.
//
// It is the library form of "buplab report". docs/reports.md explains each
// table and statistic.
package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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
	return compareSolvers(ctx, options)
}
