package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"
)

func (t target) build(version string) (*fstest.MapFile, error) {
	scratch, err := os.MkdirTemp("", "buplab-release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a stray temporary file spoils no release

	program := filepath.Join(scratch, "buplab")
	if _, err := t.goTool("build", "-trimpath", "-ldflags", "-s -w -X "+stamp+"="+version, "-o", program, command); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(program)
	return &fstest.MapFile{Data: data, Mode: 0o755}, err
}

// documents returns the licence and the manual.
func documents() (fstest.MapFS, error) {
	folder := fstest.MapFS{}
	for _, name := range []string{"LICENSE", "README.md", "docs"} {
		err := fs.WalkDir(os.DirFS("."), name, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := os.ReadFile(path)
			folder[path] = &fstest.MapFile{Data: data, Mode: 0o644}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return folder, nil
}

// licenses gathers the terms of every module linked into the program, since
// most ask to be passed on with it.
func (t target) licenses() (*fstest.MapFile, error) {
	const format = `{{if .Standard}}Go	{{.Root}}{{else if not .Module.Main}}{{.Module.Path}}@{{.Module.Version}}	{{.Module.Dir}}{{end}}`
	list, err := t.goTool("list", "-deps", "-f", format, command)
	if err != nil {
		return nil, err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(list, "\n"))) {
		module, dir, _ := strings.Cut(line, "\t")
		var files []string
		for _, pattern := range []string{"LICEN[CS]E*", "COPYING*", "NOTICE*", "licenses/*", "THIRD_PARTY_LICENSES/*"} {
			matches, _ := fs.Glob(os.DirFS(dir), pattern) // the patterns are well formed
			files = append(files, matches...)
		}
		if len(files) == 0 {
			return nil, fmt.Errorf("%s has no licence file in %s", module, dir)
		}
		for _, file := range files {
			terms, err := os.ReadFile(filepath.Join(dir, file))
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "==== %s: %s\n\n%s\n", module, file, terms)
		}
	}
	return &fstest.MapFile{Data: text, Mode: 0o644}, nil
}
