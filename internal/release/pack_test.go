package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io/fs"
	"testing"
	"testing/fstest"
	"time"
)

func pack(t *testing.T, packer func(fs.FS) ([]byte, error), built time.Time) []byte {
	t.Helper()
	archive, err := packer(inFolder("v1", fstest.MapFS{"buplab": {Data: []byte("program"), Mode: 0o755, ModTime: built}}))
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

func TestTarHoldsAnExecutableInAWritableFolder(t *testing.T) {
	plain, err := gzip.NewReader(bytes.NewReader(pack(t, packTarGz, time.Time{})))
	if err != nil {
		t.Fatal(err)
	}
	archive := tar.NewReader(plain)
	for _, name := range []string{"v1/", "v1/buplab"} {
		if header, err := archive.Next(); err != nil || header.Name != name || header.Mode != 0o755 {
			t.Fatalf("got %+v (%v), want %s with mode 755", header, err, name)
		}
	}
}

func TestZipDoesNotDependOnWhenItWasBuilt(t *testing.T) {
	content := pack(t, packZip, time.Unix(1e9, 0))
	if !bytes.Equal(content, pack(t, packZip, time.Unix(2e9, 0))) {
		t.Error("two builds gave different archives")
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		t.Fatal(err)
	}
	if program, err := fs.ReadFile(archive, "v1/buplab"); err != nil || string(program) != "program" {
		t.Errorf("got %q, %v", program, err)
	}
}
