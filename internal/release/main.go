// Command release builds buplab's release archives and their checksums. From
// the root of a checkout:
//
//	go run ./internal/release v1.2.3
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	command    = "./cmd/buplab"
	stamp      = "github.com/buplab/buplab/internal/version.release"
	allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

func main() {
	out := flag.String("out", "dist", "the `folder` for the archives")
	targets := flag.String("targets", allTargets, "the `systems` to build for")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/release [flags] v1.2.3")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[\w.-]+)?$`).MatchString(flag.Arg(0)) {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(flag.Arg(0), strings.Split(*targets, ","), *out); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version string, targets []string, out string) error {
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
		file, content, err := target{system, architecture}.archive(version)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := os.WriteFile(filepath.Join(out, file), content, 0o666); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(content), file)
		fmt.Println(filepath.Join(out, file))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), checksums, 0o666)
}

type target struct{ system, architecture string }

func (t target) archive(version string) (name string, content []byte, err error) {
	program, suffix, pack := "buplab", ".tar.gz", packTarGz
	if t.system == "windows" {
		program, suffix, pack = "buplab.exe", ".zip", packZip
	}
	folder, err := documents()
	if err != nil {
		return "", nil, err
	}
	if folder[program], err = t.build(version); err != nil {
		return "", nil, err
	}
	if folder["THIRD_PARTY_LICENSES"], err = t.licenses(); err != nil {
		return "", nil, err
	}
	name = strings.Join([]string{"buplab", version, t.system, t.architecture}, "_")
	content, err = pack(inFolder(name, folder))
	return name + suffix, content, err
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
