package results

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"reflect"
	"slices"
)

// A Folder is a results folder as it stood when it was opened or last
// refreshed. It holds only the position of each run in the logs, so its memory
// does not grow with their curves.
type Folder struct {
	Manifest Manifest

	// Environments lists each distinct environment that stored a run.
	Environments []Environment

	dir    string
	logs   map[string]*logState // by file name
	places []place              // by run index

	minima      minima
	lowestFound bool
}

// A logState says how far a log has been indexed.
type logState struct {
	path        string
	end         int64
	environment Environment
}

// A place is where a run is stored. Its log is nil if the run is missing.
type place struct {
	log             *logState
	offset          int64
	length          int32
	failed, skipped bool
}

// Open indexes the logs of every shard in dir. It may be called while the sweep
// is still running.
func Open(dir string) (*Folder, error) {
	manifest, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{Manifest: manifest, dir: dir, logs: map[string]*logState{}, places: make([]place, manifest.Runs), minima: minima{}}
	if err := f.Refresh(); err != nil {
		return nil, err
	}
	return f, nil
}

// Refresh takes in the runs that were stored since the last look.
func (f *Folder) Refresh() error {
	entries, err := os.ReadDir(filepath.Join(f.dir, logsName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != ".jsonl" {
			continue
		}
		if f.logs[name] == nil {
			f.logs[name] = &logState{path: filepath.Join(f.dir, logsName, name)}
		}
		if err := f.indexLog(f.logs[name]); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) indexLog(log *logState) error {
	file, err := os.Open(log.path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	if _, err := file.Seek(log.end, io.SeekStart); err != nil {
		return err
	}
	reader := bufio.NewReaderSize(file, 1<<16)
	for {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil // what lacks its newline is not yet, or never was, written in full
		}
		if err != nil {
			return err
		}
		if log.end > 0 {
			f.indexRun(log, line)
		} else if log.environment, err = f.checkHeader(line); err != nil {
			return fmt.Errorf("%s %w; move it out of the folder", log.path, err)
		}
		log.end += int64(len(line))
	}
}

func (f *Folder) checkHeader(line []byte) (Environment, error) {
	var h header
	if err := json.Unmarshal(line, &h); err != nil {
		return Environment{}, errors.New("is damaged")
	}
	if h.Sweep != f.Manifest.id() {
		return Environment{}, fmt.Errorf("is not from the sweep in %s", manifestName)
	}
	return h.Environment, nil
}

// indexRun notes where a run is. A damaged line leaves its run missing, to be
// run again. Of a run stored twice, the first copy that did not fail counts.
func (f *Folder) indexRun(log *logState, line []byte) {
	run := struct {
		Index  int
		Status string
		problemKey
		Values struct{ Lowest *float64 }
	}{Index: -1}
	if json.Unmarshal(line, &run) != nil || run.Index < 0 || run.Index >= len(f.places) {
		return
	}
	if f.Has(run.Index) && !f.HasFailed(run.Index) {
		return
	}
	f.places[run.Index] = place{log, log.end, int32(len(line)), run.Status == Failed, run.Status == Skipped}
	if run.Values.Lowest != nil {
		f.lowestFound = true
		f.minima.lower(run.problemKey, *run.Values.Lowest)
	}
	if !slices.ContainsFunc(f.Environments, func(e Environment) bool { return reflect.DeepEqual(e, log.environment) }) {
		f.Environments = append(f.Environments, log.environment)
	}
}

// Has reports whether the run with this index is stored.
func (f *Folder) Has(index int) bool { return f.places[index].log != nil }

// HasFailed reports whether the run with this index is stored as [Failed].
func (f *Folder) HasFailed(index int) bool { return f.places[index].failed }

// HasSkipped reports whether the run with this index is stored as [Skipped].
func (f *Folder) HasSkipped(index int) bool { return f.places[index].skipped }

// Count returns how many runs are stored, and how many of those failed.
func (f *Folder) Count() (stored, failed int) {
	for _, p := range f.places {
		if p.log != nil {
			stored++
		}
		if p.failed {
			failed++
		}
	}
	return stored, failed
}

// Runs yields each run that was made, once and in the sweep's order, whichever
// shard made it. It ends after the first error.
func (f *Folder) Runs() iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		files := openFiles{}
		defer files.closeAll()
		for _, p := range f.places {
			if p.log == nil || p.skipped {
				continue
			}
			run, err := files.read(p)
			if run.Values != nil {
				run.Score(run.Values, f.minima.of(problemKey{run.Suite, run.Problem, run.N}))
			}
			if !yield(run, err) || err != nil {
				return
			}
		}
	}
}

// openFiles keeps logs open between reads, within any system's limit.
type openFiles map[*logState]*os.File

func (o openFiles) read(p place) (Run, error) {
	const maxOpen = 128
	if o[p.log] == nil {
		if len(o) == maxOpen {
			o.closeAll()
		}
		file, err := os.Open(p.log.path)
		if err != nil {
			return Run{}, err
		}
		o[p.log] = file
	}
	line := make([]byte, p.length)
	if _, err := o[p.log].ReadAt(line, p.offset); err != nil {
		return Run{}, fmt.Errorf("%s changed while it was read: %w", p.log.path, err)
	}
	run, err := decodeRun(line)
	if err != nil {
		return Run{}, fmt.Errorf("%s is damaged at byte %d (delete that line, and the sweep repeats its run): %w", p.log.path, p.offset, err)
	}
	return run, nil
}

func (o openFiles) closeAll() {
	for _, file := range o {
		_ = file.Close() // only read
	}
	clear(o)
}
