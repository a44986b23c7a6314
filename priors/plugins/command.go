package plugins

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/buplab/buplab/internal/run/program"
)

// command returns the command that runs the plugin in the file path.
func command(path, checksum string) ([]string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil && runtime.GOOS == "windows" {
		// So that one sweep file serves on every system.
		path += ".exe"
		info, err = os.Stat(path)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, errors.New("there is no such file; if it is a Go plugin, build it first")
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("this is not a file; give the path of the built program, or of the .py file")
	}
	if checksum != "" {
		if err := verify(path, checksum); err != nil {
			return nil, err
		}
	}

	executable := runtime.GOOS == "windows" || info.Mode()&0o111 != 0
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".py":
		return program.Python(path)
	case extension == ".go":
		return nil, errors.New(`this is source code; run "go build", and give the path of the program`)
	case !executable:
		return nil, errors.New(`the file is not executable; run "chmod +x" on it`)
	}
	return []string{path}, nil
}

// environmentIn adapts env to a process that runs in dir, so that the paths in
// it keep the meaning that they have in the current folder.
func environmentIn(dir string, env []string) []string {
	if dir == "" {
		return env
	}
	absolute := func(path string) string {
		if whole, err := filepath.Abs(path); err == nil {
			return whole
		}
		return path
	}
	env = append(env, "PWD="+absolute(dir))
	for _, key := range []string{"PYTHONPATH", "PATH", "LD_LIBRARY_PATH"} {
		paths := filepath.SplitList(os.Getenv(key))
		for i := range paths {
			paths[i] = absolute(paths[i])
		}
		if len(paths) > 0 {
			env = append(env, key+"="+strings.Join(paths, string(filepath.ListSeparator)))
		}
	}
	return env
}

func verify(path, checksum string) error {
	want, err := hex.DecodeString(strings.TrimSpace(checksum))
	if err != nil || len(want) != sha256.Size {
		return fmt.Errorf("the checksum %q is not a SHA-256, which has 64 hexadecimal digits", checksum)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return err
	}
	if got := hash.Sum(nil); !bytes.Equal(got, want) {
		return fmt.Errorf("its SHA-256 checksum is %x, not the pinned %x, so it was not run", got, want)
	}
	return nil
}
