// Command release builds buplab's release archives and their checksums. From
// the root of a checkout:
//
//	go run ./internal/release v1.2.3
//
// With -wheels it also builds the Python package's wheels.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing/fstest"
)

const (
	command    = "./cmd/buplab"
	stamp      = "github.com/buplab/buplab/internal/version.release"
	allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

func main() {
	out := flag.String("out", "dist", "the `folder` for the archives")
	targets := flag.String("targets", allTargets, "the `systems` to build for")
	wheels := flag.Bool("wheels", false, "also build a Python wheel for each system; needs Python's build and hatchling")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/release [flags] v1.2.3")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[\w.-]+)?$`).MatchString(flag.Arg(0)) {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(flag.Arg(0), strings.Split(*targets, ","), *out, *wheels); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version string, targets []string, out string, wheels bool) error {
	if _, err := os.Stat(command); err != nil {
		return errors.New("run this from the root of the checkout")
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var checksums []byte
	for _, name := range targets {
		system, architecture, ok := strings.Cut(name, "/")
		if !ok {
			return fmt.Errorf("%q is not a target; they are %s", name, allTargets)
		}
		files, err := target{system, architecture}.files(version, wheels)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, f := range files {
			if err := os.WriteFile(filepath.Join(out, f.name), f.content, 0o666); err != nil {
				return err
			}
			checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(f.content), f.name)
			fmt.Println(filepath.Join(out, f.name))
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), checksums, 0o666)
}

type target struct{ system, architecture string }

type file struct {
	name    string
	content []byte
}

// files returns the target's archive, and perhaps its wheel, with one program in both.
func (t target) files(version string, withWheel bool) ([]file, error) {
	program, err := t.program(version)
	if err != nil {
		return nil, err
	}
	archive, err := t.archive(version, program)
	if err != nil || !withWheel {
		return []file{archive}, err
	}
	wheel, err := t.wheel(version, program)
	return []file{archive, wheel}, err
}

// program returns the built program, and the licences that go with it.
func (t target) program(version string) (files fstest.MapFS, err error) {
	name, files := "buplab", fstest.MapFS{}
	if t.system == "windows" {
		name += ".exe"
	}
	if files[name], err = t.build(version); err != nil {
		return nil, err
	}
	files["THIRD_PARTY_LICENSES"], err = t.licenses()
	return files, err
}

func (t target) archive(version string, program fstest.MapFS) (file, error) {
	suffix, pack := ".tar.gz", packTarGz
	if t.system == "windows" {
		suffix, pack = ".zip", packZip
	}
	folder, err := documents()
	if err != nil {
		return file{}, err
	}
	maps.Copy(folder, program)
	name := strings.Join([]string{"buplab", version, t.system, t.architecture}, "_")
	content, err := pack(inFolder(name, folder))
	return file{name + suffix, content}, err
}

// goTool runs the go command for the target and returns its output. Without
// cgo, and at the lowest instruction set, the program runs on any such machine.
func (t target) goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+t.system, "GOARCH="+t.architecture, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
