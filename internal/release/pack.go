package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"path"
	"testing/fstest"
	"time"
)

// inFolder moves files into a folder and gives everything one date, so that
// the same commit and Go version give the same checksums.
func inFolder(name string, files fstest.MapFS) fs.FS {
	date := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	moved := fstest.MapFS{}
	for file, content := range files {
		file = path.Join(name, file)
		moved[file] = &fstest.MapFile{Data: content.Data, Mode: content.Mode, ModTime: date}
		for dir := path.Dir(file); dir != "."; dir = path.Dir(dir) {
			moved[dir] = &fstest.MapFile{Mode: fs.ModeDir | 0o755, ModTime: date}
		}
	}
	return moved
}

func packTarGz(files fs.FS) ([]byte, error) {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressor)
	err := errors.Join(archive.AddFS(files), archive.Close(), compressor.Close())
	return out.Bytes(), err
}

func packZip(files fs.FS) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	err := errors.Join(archive.AddFS(files), archive.Close())
	return out.Bytes(), err
}
