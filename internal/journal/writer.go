package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Texts are cut to these many characters, so that none makes its line too long.
const maxObjective, maxError = 50000, 8000

// Writer is a journal that one run has to itself. Its Contents are those that
// it had when it was opened, or at the last divergence.
type Writer struct {
	Contents
	file *os.File
}

// Bounds turns bounds into a header's form.
func Bounds(bounds []float64) []*float64 {
	var stored []*float64
	for i, bound := range bounds {
		if !math.IsInf(bound, 0) {
			if stored == nil {
				stored = make([]*float64, len(bounds))
			}
			stored[i] = &bound
		}
	}
	return stored
}

// Open creates or continues the journal of a problem. It refuses, and leaves
// whole, a file that is in use, is another problem's or is no journal.
func Open(path string, problem Header) (*Writer, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("journal %s: it must be a regular file", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	problem.Format, problem.Version = format, formatVersion
	problem.Objective = cut(problem.Objective, maxObjective)
	w := &Writer{file: file}
	if err := w.resume(problem); err != nil {
		_ = file.Close()
		return nil, fmt.Errorf("journal %s: %w", path, err)
	}
	return w, nil
}

// cut also mends invalid UTF-8, as JSON would.
func cut(text string, limit int) string {
	runes := []rune(text)
	return string(runes[:min(len(runes), limit)])
}

func (w *Writer) resume(problem Header) error {
	if !lock(w.file) {
		return errors.New("another run is using it; wait for that run, or name another file")
	}
	contents, err := parse(w.file)
	if errors.Is(err, ErrNotJournal) {
		return fmt.Errorf("%w; name a new file", err)
	} else if err != nil {
		return err
	}
	w.Contents = *contents
	if difference := w.Header.difference(problem); w.size > 0 && difference != "" {
		return fmt.Errorf("it is another problem's: %s; name a new journal, and to keep these evaluations "+
			"give this one as a warm start", difference)
	}

	if err := w.file.Truncate(w.size); err != nil {
		return err
	}
	if w.size > 0 {
		return nil
	}
	w.Header = problem
	defer syncDirectory(filepath.Dir(w.file.Name()))
	return w.writeLine(problem)
}

func (h Header) difference(other Header) string {
	sameBound := func(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
	switch {
	case h.Objective != other.Objective:
		return fmt.Sprintf("its objective is %.200q", h.Objective)
	case len(h.X0) != len(other.X0):
		return fmt.Sprintf("it has %d variables", len(h.X0))
	case !slices.Equal(h.X0, other.X0):
		return fmt.Sprintf("its x0 is %.200s", fmt.Sprint(h.X0))
	case !slices.EqualFunc(h.Lower, other.Lower, sameBound) || !slices.EqualFunc(h.Upper, other.Upper, sameBound):
		return "it has other bounds"
	case movesAName(h.Names, other.Names):
		return "its variables are in the order " + list(h.Names)
	case !slices.Equal(h.Outputs, other.Outputs) && h.Outputs == nil:
		return "its objective gives a value alone"
	case !slices.Equal(h.Outputs, other.Outputs):
		return fmt.Sprintf("its outputs are %.200s", strings.Join(h.Outputs, ","))
	}
	return ""
}

// movesAName reports whether a name has another place in each list. A variable may
// be renamed, but one that moved would be given the values of another.
func movesAName(before, after []string) bool {
	for i, name := range after {
		if i < len(before) && before[i] != name && slices.Contains(before, name) {
			return true
		}
	}
	return false
}

// syncDirectory makes a new file's name last, where the system has a way to.
func syncDirectory(path string) {
	if directory, err := os.Open(path); err == nil {
		_ = directory.Sync()
		_ = directory.Close()
	}
}

// Append returns once the record is on disk.
func (w *Writer) Append(record Record) error {
	record.Error = cut(record.Error, maxError)
	return w.writeLine(record)
}

// Conclude records how a run ended, if the journal's version has a line for that.
func (w *Writer) Conclude(result Result) error {
	if w.Header.Version < 2 {
		return nil
	}
	return w.writeLine(map[string]Result{"result": result})
}

// MarkDiverged records that replay failed at an evaluation, which makes every
// record so far a warm start.
func (w *Writer) MarkDiverged(evaluation int) error {
	if err := w.writeLine(marker{evaluation}); err != nil {
		return err
	}
	// The run may have filled a gap in the records since it opened them.
	contents, err := parse(io.NewSectionReader(w.file, 0, w.size))
	if err == nil {
		w.Contents = *contents
	}
	return err
}

func (w *Writer) writeLine(value any) error {
	var line bytes.Buffer
	if w.needsNewline {
		line.WriteByte('\n')
	}
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	if line.Len() >= maxLine { // no reader could then open the journal
		return fmt.Errorf("its line would pass the limit of %d MiB", maxLine>>20)
	}
	if _, err := w.file.WriteAt(line.Bytes(), w.size); err != nil {
		_ = w.file.Truncate(w.size) // a later record must not follow half of this one
		return err
	}
	w.size, w.needsNewline = w.size+int64(line.Len()), false
	return w.file.Sync()
}

// Close lets another run use the journal.
func (w *Writer) Close() error { return w.file.Close() }
