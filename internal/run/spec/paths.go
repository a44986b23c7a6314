package spec

import (
	"os"
	"path/filepath"
	"slices"
)

// checkFiles keeps one file from being put to two uses.
func (r *Run) checkFiles() error {
	if sameFile(r.journal, r.warmStart) {
		return r.faultf("journal", " and %s name the same file; the journal alone resumes a run", r.called("warm-start"))
	}
	inputs := []string{r.journal, r.warmStart, r.plugin, r.SIF, r.file}
	inputs = append(inputs, r.cheapModel...)
	for _, word := range slices.Concat(r.Command, r.cheapModel) {
		inputs = append(inputs, r.inDir(word))
	}
	if slices.ContainsFunc(inputs, func(path string) bool { return sameFile(r.Trace, path) }) {
		return r.faultf("trace", " would overwrite %s, which the run also uses; name another file", r.Trace)
	}
	return nil
}

// folderOf returns the folder of the file that gave a key, or "" for the current one.
func (r *Run) folderOf(key string) string {
	if file := r.key(key).place.file; file != "" {
		return filepath.Dir(file)
	}
	return ""
}

// inDir resolves a path from the folder in which programs run.
func (r *Run) inDir(path string) string {
	if r.dir == "" || path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.dir, path)
}

func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	absoluteA, _ := filepath.Abs(a)
	absoluteB, _ := filepath.Abs(b)
	return absoluteA == absoluteB || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
