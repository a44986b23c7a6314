package results

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// writeWhole makes a file that nobody ever sees half written: write fills a
// temporary file, which publish then gives its name.
func writeWhole(path string, publish func(from, to string) error, write func(*os.File) error) error {
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+uniqueSuffix())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary) //nolint:errcheck // already gone after a rename
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return publish(temporary, path)
}

// keepExisting publishes a file unless another process has just done so.
func keepExisting(from, to string) error {
	if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(from, to) // some file systems have no links
}

func uniqueSuffix() string { return rand.Text()[:10] }
