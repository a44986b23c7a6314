package results

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// requiredColumns are those that every table of runs has.
func requiredColumns() []string {
	return strings.Split("solver,suite,problem,n,seed,noise,evaluations,hit1,hit3,hit5,hit7,rel_error", ",")
}

// WriteTable rewrites runs.csv from the logs of every shard.
func (f *Folder) WriteTable() error {
	if err := f.Refresh(); err != nil {
		return err
	}
	for {
		written, _ := f.Count()
		if err := writeWhole(filepath.Join(f.dir, tableName), os.Rename, f.writeRows); err != nil {
			return err
		}
		// If the last shard ended meanwhile, its full table may just have been replaced.
		if err := f.Refresh(); err != nil {
			return err
		}
		if stored, _ := f.Count(); stored == written || stored < f.Manifest.Runs {
			return nil
		}
	}
}

func (f *Folder) writeRows(file *os.File) error {
	table := csv.NewWriter(file)
	if err := table.Write(append(requiredColumns(), "status", "error")); err != nil {
		return err
	}
	for run, err := range f.Runs() {
		if err != nil {
			return err
		}
		if err := table.Write(row(run)); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func row(run Run) []string {
	cells := []string{
		CSVText(run.Solver), CSVText(run.Suite), CSVText(run.Problem),
		strconv.Itoa(run.N), strconv.FormatUint(run.Seed, 10), formatNumber(run.Noise), strconv.Itoa(run.Evaluations),
	}
	for _, hit := range run.Hits {
		if hit > 0 {
			cells = append(cells, strconv.Itoa(hit))
		} else {
			cells = append(cells, "")
		}
	}
	oneLine := strings.Join(strings.Fields(run.Error), " ")
	return append(cells, formatNumber(run.RelError), CSVText(run.Status), CSVText(oneLine))
}

func formatNumber(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// CSVText returns text as a cell that no spreadsheet takes for a formula.
func CSVText(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// plainText undoes [CSVText].
func plainText(cell string) string {
	if text, quoted := strings.CutPrefix(cell, "'"); quoted && looksLikeFormula(text) {
		return text
	}
	return cell
}

// looksLikeFormula sees past apostrophes, so that a text's own are not taken for that of [CSVText].
func looksLikeFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "'"), "=+-@\t\r") == 0
}
