// Package cutest makes a suite of problems from a folder of SIF files.
package cutest

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/problems/sif"
	"github.com/buplab/buplab/internal/option"
)

// The kinds of problem. A problem is of one of the first three, and may also be of the last.
const (
	Unconstrained = "unconstrained"
	Bounded       = "bounded"
	Constrained   = "constrained"
	LeastSquares  = "least-squares"
)

// Kinds lists the kinds of problem.
func Kinds() []string { return []string{Unconstrained, Bounded, Constrained, LeastSquares} }

// A Problem is a SIF file at one size.
type Problem struct {
	*sif.Problem
	Kinds []string
	// Minimum is the lowest value on record, or NaN.
	Minimum float64
	// Checksum changes with the file and its parameters.
	Checksum string
}

// A Folder holds SIF files. Its names may be given in any letter case.
type Folder struct {
	path    string
	files   map[string]string // by name in upper case, without .SIF
	records []record          // of the files that are there
}

// OpenFolder lists the SIF files at path.
func OpenFolder(path string) (*Folder, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	f := &Folder{path: path, files: map[string]string{}}
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(strings.ToUpper(entry.Name()), ".SIF"); ok && !entry.IsDir() && !strings.HasPrefix(name, ".") {
			f.files[name] = entry.Name()
		}
	}
	if len(f.files) == 0 {
		return nil, fmt.Errorf("%s has no files named *.SIF", path)
	}
	f.records = slices.DeleteFunc(records(), func(r record) bool { return f.files[key(r.file)] == "" })
	return f, nil
}

func key(file string) string { return strings.TrimSuffix(strings.ToUpper(file), ".SIF") }

func stem(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }

// Names lists the problems: each file at the sizes that are on record, or else as it stands.
func (f *Folder) Names() []string {
	unrecorded := maps.Clone(f.files)
	var names []string
	for _, r := range f.records {
		names = append(names, r.name)
		delete(unrecorded, key(r.file))
	}
	for _, file := range unrecorded {
		names = append(names, stem(file))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Load reads one of [Folder.Names] or a file, with parameters such as "N=100".
// The problem's Name is the record's, if it is on record. Otherwise it is the
// file's and the parameters, as in ARWHEAD_N=100.
func (f *Folder) Load(name string, parameters []string) (*Problem, error) {
	file := f.files[key(name)]
	if i := slices.IndexFunc(f.records, func(r record) bool { return strings.EqualFold(r.name, name) }); i >= 0 && file == "" {
		file, parameters = f.files[key(f.records[i].file)], slices.Concat(f.records[i].parameters, parameters)
	}
	if file == "" {
		return nil, fmt.Errorf("%s: %w", f.path, option.Unknown("problem", strings.ToUpper(name), f.Names()))
	}
	path := filepath.Join(f.path, file)
	read, err := sif.Load(path, parameters...)
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(fmt.Append(bytes.ReplaceAll(text, []byte("\r"), nil), parameters))
	p := &Problem{Problem: read, Kinds: []string{KindOf(read)}, Minimum: math.NaN(), Checksum: fmt.Sprintf("%x", sum[:8])}
	p.Name = strings.Join(append([]string{stem(file)}, parameters...), "_")
	isFit := p.Residuals > 0 && len(p.Constraints) == 0
	if i := slices.IndexFunc(f.records, func(r record) bool { return key(r.file) == key(file) && r.describes(read) }); i >= 0 {
		p.Name, p.Minimum, isFit = f.records[i].name, f.records[i].best, isFit && f.records[i].residuals > 0
	}
	if isFit {
		p.Kinds = append(p.Kinds, LeastSquares)
	}
	return p, nil
}

// KindOf returns one of the first three kinds.
func KindOf(p *sif.Problem) string {
	switch {
	case len(p.Constraints) > 0:
		return Constrained
	case HasBounds(p):
		return Bounded
	}
	return Unconstrained
}

// HasBounds reports whether any variable has a finite bound.
func HasBounds(p *sif.Problem) bool {
	finite := func(bound float64) bool { return !math.IsInf(bound, 0) }
	return slices.ContainsFunc(p.Lower, finite) || slices.ContainsFunc(p.Upper, finite)
}
