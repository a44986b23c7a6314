package results

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
)

const (
	formatName = "buplab-sweep"

	// LatestVersion adds [Run.Values] and the status [Skipped] to version 1. A
	// sweep that needs neither is stored as version 1, which every buplab reads.
	LatestVersion = 2

	manifestName = "sweep.json"
	logsName     = "runs"
	tableName    = "runs.csv"

	// MaxRuns is the most runs that a sweep may have.
	MaxRuns = 1_000_000
)

// A Manifest says which sweep a folder holds.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Name    string `json:"name"`

	// Runs is how many runs the finished sweep has.
	Runs int `json:"runs"`

	// Solvers names the solvers in the sweep's order, with grids written out.
	Solvers []string `json:"solvers"`

	// Budget is in evaluations per (n + 1). StopAt is the relative error at
	// which noise-free runs were cut short, or 0.
	Budget int     `json:"budget"`
	StopAt float64 `json:"stop_at"`

	// Settings is the sweep file with every default filled in. Two sweeps are
	// the same if their settings are.
	Settings json.RawMessage `json:"settings"`

	// Environment is that of the process which made the folder.
	Environment Environment `json:"environment"`
}

// An Environment is what, besides the settings, can change a run's outcome.
type Environment struct {
	Buplab   string `json:"buplab"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
	Kernels  string `json:"kernels"`

	// Programs maps the user's plugins and scripts to their SHA-256 sums.
	Programs map[string]string `json:"programs,omitempty"`

	// Imports maps the modules that Python plugins import to their SHA-256 sums.
	// They are not among the settings, so that folders without them still match.
	Imports map[string]string `json:"imports,omitempty"`
}

// EditedImports names the modules that both environments have, with different sums.
func (e Environment) EditedImports(other Environment) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(e.Imports)), func(module string) bool {
		sum, known := other.Imports[module]
		return !known || sum == e.Imports[module]
	})
}

// id identifies the sweep in the header of each of its logs.
func (m Manifest) id() string {
	var settings bytes.Buffer
	_ = json.Compact(&settings, m.Settings) // valid, since it was decoded or encoded
	return fmt.Sprintf("%x", sha256.Sum256(settings.Bytes()))[:16]
}

func readManifest(dir string) (Manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, fmt.Errorf(`%s is not a results folder; "buplab sweep FILE --out DIR" makes one: %w`, dir, err)
	}
	if err != nil {
		return Manifest{}, err
	}
	var m Manifest
	err = json.Unmarshal(data, &m)
	switch {
	case m.Version > LatestVersion:
		return Manifest{}, fmt.Errorf("%s has format version %d, and this buplab reads up to %d; use a newer one", path, m.Version, LatestVersion)
	case err != nil:
		return Manifest{}, fmt.Errorf("%s is damaged: %w", path, err)
	case m.Format != formatName || m.Version < 1 || m.Runs < 1 || m.Runs > MaxRuns:
		return Manifest{}, fmt.Errorf("%s does not describe a sweep", path)
	}
	return m, nil
}

// Verify returns an error if dir holds anything but the sweep that m describes.
// It reports whether dir holds that sweep, and changes nothing.
func Verify(dir string, m Manifest) (exists bool, err error) {
	// The listing comes first: whatever another shard adds, it adds after the manifest.
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	stored, err := readManifest(dir)
	if errors.Is(err, fs.ErrNotExist) {
		for _, entry := range entries {
			if name := entry.Name(); name == logsName || name == tableName {
				return false, fmt.Errorf("%s has %s but no %s, so it is not from this sweep; choose another --out", dir, name, manifestName)
			}
		}
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if differing := differingKeys(stored.Settings, m.Settings); len(differing) > 0 {
		return false, fmt.Errorf("%s holds a different sweep (it differs in %s); choose another --out, or remove the folder",
			dir, strings.Join(differing, ", "))
	}
	if edited := m.Environment.EditedImports(stored.Environment); len(edited) > 0 {
		return false, fmt.Errorf("%s holds runs from before an edit of %s; choose another --out, or remove the folder",
			dir, strings.Join(edited, " and "))
	}
	return true, nil
}

// Create opens the folder of the sweep that m describes, and makes it first if
// need be. It refuses a folder that holds a different sweep.
func Create(dir string, m Manifest) (*Folder, error) {
	exists, err := Verify(dir, m)
	if err != nil {
		return nil, err
	}
	if !exists {
		if err := writeManifest(dir, m); err != nil {
			return nil, err
		}
		// Another process may have been first, with another sweep.
		if _, err := Verify(dir, m); err != nil {
			return nil, err
		}
	}
	return Open(dir)
}

func writeManifest(dir string, m Manifest) error {
	m.Format, m.Version = formatName, max(m.Version, 1)
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return writeWhole(filepath.Join(dir, manifestName), keepExisting, func(file *os.File) error {
		_, err := file.Write(append(data, '\n'))
		return err
	})
}

// differingKeys names the settings that differ, such as "solvers.options".
func differingKeys(a, b json.RawMessage) []string {
	decode := func(data []byte) (value any) {
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()        // seeds have more digits than a float64
		_ = decoder.Decode(&value) // absent settings differ from any
		return value
	}
	found := map[string]bool{}
	compare(decode(a), decode(b), "", found)
	return slices.Sorted(maps.Keys(found))
}

func compare(a, b any, path string, found map[string]bool) {
	aObject, _ := a.(map[string]any)
	bObject, _ := b.(map[string]any)
	aList, _ := a.([]any)
	bList, _ := b.([]any)
	switch {
	case reflect.DeepEqual(a, b):
	case aObject != nil && bObject != nil:
		for _, object := range []map[string]any{aObject, bObject} {
			for key := range object {
				compare(aObject[key], bObject[key], strings.TrimPrefix(path+"."+key, "."), found)
			}
		}
	case len(aList) > 0 && len(aList) == len(bList):
		for i := range aList {
			compare(aList[i], bList[i], path, found)
		}
	default:
		found[cmp.Or(path, "everything")] = true
	}
}
