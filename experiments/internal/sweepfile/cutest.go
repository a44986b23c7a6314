package sweepfile

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/cutest"
	"github.com/buplab/buplab/experiments/problems"
)

const whereToGetSIF = "the files are in the folder sif of https://github.com/GrattonToint/S2MPJ"

// cutestKeys returns the keys that only the suite cutest has.
func cutestKeys() []string { return []string{"folder", "kind", "min_dim", "max_dim"} }

// selection chooses among CUTEst's problems.
type selection struct {
	kinds          []string // nil for all
	minDim, maxDim int
}

func (c selection) admits(p *cutest.Problem) bool {
	ofKind := c.kinds == nil || slices.ContainsFunc(p.Kinds, func(kind string) bool { return slices.Contains(c.kinds, kind) })
	return ofKind && c.minDim <= len(p.Start) && len(p.Start) <= c.maxDim
}

func (c selection) entry(p *cutest.Problem) Problem {
	entry := Problem{
		Name: p.Name, SIF: p.Problem, SIFChecksum: p.Checksum, NoMinimum: math.IsNaN(p.Minimum),
		IsFit: slices.Contains(c.kinds, cutest.LeastSquares) && slices.Contains(p.Kinds, cutest.LeastSquares),
		Has:   Features{Bounds: cutest.HasBounds(p.Problem), Residuals: p.Residuals > 0, Constraints: len(p.Constraints) > 0},
	}
	if !entry.NoMinimum {
		entry.Minimum = p.Minimum
	}
	return entry
}

func (r *reader) cutestProblems(s *Sweep, keys map[string]field) {
	choice := selection{
		kinds:  distinct(r, r.Items(keys["kind"]), func(f field) string { return r.choice(f, "kind", cutest.Kinds()) }),
		minDim: r.count(keys["min_dim"], problems.MaxDim, 1), maxDim: r.count(keys["max_dim"], problems.MaxDim, problems.MaxDim),
	}
	folder := r.sifFolder(keys["folder"], keys["suite"].Line)
	if r.Err != nil {
		return
	}
	s.Problems = r.listed(keys["problems"], func(item field) Problem { return r.sifProblem(item, folder, choice) })
	if !allOwn(s.Problems) || r.Err != nil {
		return
	}
	own := len(s.Problems)
	var refusals []error
	for _, name := range folder.Names() {
		if p, err := folder.Load(name, nil); err != nil {
			refusals = append(refusals, err)
		} else if choice.admits(p) {
			s.Problems = append(s.Problems, choice.entry(p))
		}
	}
	var note string
	if len(refusals) > 0 {
		note = fmt.Sprintf("%d of the folder's problems cannot be read, and are left out; the first is %v", len(refusals), refusals[0])
		s.Notes = append(s.Notes, note)
	}
	if len(s.Problems) == own {
		r.Fail(keys["suite"].Line, "%s", strings.TrimSuffix("no problem in the folder is of that kind and size; "+note, "; "))
	}
}

func (r *reader) sifFolder(f field, suiteLine int) *cutest.Folder {
	path, source, line := os.Getenv("MASTSIF"), "MASTSIF", suiteLine
	if f.Given() {
		if path, source, line = r.Text(f), f.Key, f.Line; !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(r.File), path)
		}
	}
	if path == "" {
		r.Fail(line, `suite cutest needs a folder of SIF files; name it by "folder", or in the environment variable MASTSIF (%s)`, whereToGetSIF)
		return nil
	}
	folder, err := cutest.OpenFolder(path)
	if err != nil {
		r.Fail(line, "%s: %w (%s)", source, err, whereToGetSIF)
	}
	return folder
}

// sifProblem reads a problem's name, or an entry such as {sif: ARWHEAD, parameters: {N: 100}}.
func (r *reader) sifProblem(item field, folder *cutest.Folder, choice selection) Problem {
	keys := map[string]field{"sif": item}
	if item.IsMapping() {
		keys = r.Fields(item, "sif", "parameters", "name", "minimum")
	}
	var parameters []string
	for _, f := range r.Entries(keys["parameters"]) {
		parameters = append(parameters, f.Key+"="+r.Numeral(f))
	}
	name := r.Text(keys["sif"])
	if r.Err != nil {
		return Problem{}
	}
	p, err := folder.Load(name, parameters)
	if err != nil {
		r.Fail(item.Line, "%w", err)
		return Problem{}
	}
	if !choice.admits(p) {
		r.Fail(item.Line, "%s is %s with %d variables, which kind, min_dim or max_dim (%d) rules out",
			p.Name, strings.Join(p.Kinds, " and "), len(p.Start), choice.maxDim)
	}
	if f := keys["minimum"]; f.Given() {
		p.Minimum = r.number(f)
	}
	p.Name = cmp.Or(r.Text(keys["name"]), p.Name)
	return choice.entry(p)
}
