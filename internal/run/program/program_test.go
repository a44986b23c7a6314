//go:build unix

package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// shell returns a script as a program that runs in a folder of its own.
func shell(ctx context.Context, t *testing.T, script string, config Config) *Program {
	config.Command, config.Dir = []string{"sh", "-c", script, "script"}, t.TempDir()
	p, err := New(ctx, config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

// value is Outputs for a program that prints its value alone.
func (p *Program) value(x []float64) (float64, error) {
	numbers, err := p.Outputs(x)
	if err != nil {
		return 0, err
	}
	return numbers[0], nil
}

func requireError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(err), part) {
			t.Errorf("want an error with %q, got %v", part, err)
		}
	}
}

func TestTheValueIsRead(t *testing.T) {
	const log = `i=0; while [ $i -lt 100 ]; do printf '%01000d: log\n' $i; i=$((i+1)); done; `
	const x = 0.1 + 0.2e-15
	for name, test := range map[string]struct{ protocol, script string }{
		"args":             {"args", `echo $2`},
		"banner and CRLF":  {"args", `printf 'Solver 3.1\r\n%s\r\n\r\n' $2`},
		"no final newline": {"args", `printf %s $2`},
		"long log":         {"args", log + `echo $2; echo done >&2`},
		"one long line":    {"args", `printf '%0100000d\n' 0; echo $2`},
		"nomad":            {"nomad", `read a b < "$1"; echo $b`},
		"stream":           {"stream", `echo banner; while read a b; do ` + log + `printf '%s\r\n' $b; done`},
		"one-shot stream":  {"stream", `read a b; printf %s $b`},
	} {
		p := shell(t.Context(), t, test.script, Config{Protocol: test.protocol})
		for range 3 {
			if got, err := p.value([]float64{-1, x}); got != x || err != nil {
				t.Errorf("%s: got %v, %v", name, got, err)
			}
		}
	}
}

func TestFailuresShowTheCommandAndItsOutput(t *testing.T) {
	for script, want := range map[string][]string{
		`echo 1; echo bad $((6*7)) >&2; exit 3`: {"exit status 3", "script 1.5", "bad 42"},
		`echo f is $((6*7))`:                    {"exit status 0", `"f is 42", is not a number`},
		`true`:                                  {"printed nothing"},
		`kill -KILL $$`:                         {"signal: killed"},
	} {
		_, err := shell(t.Context(), t, script, Config{}).value([]float64{1.5})
		requireError(t, err, append(want, "sh -c")...)
	}
}

func TestProgramsThatCannotStart(t *testing.T) {
	dir := t.TempDir()
	for name, mode := range map[string]os.FileMode{"plain": 0o644, "windows": 0o755} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\r\necho 1\r\n"), mode); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{
		"no-such-program": "on PATH", "./absent": "no such file", "./plain": "chmod +x", "plain": "write ./plain",
		"sh script": "separate words", "./windows": "CRLF", "./": "directory",
	} {
		p, err := New(t.Context(), Config{Command: []string{name}, Dir: dir})
		if err == nil {
			_, err = p.value([]float64{1})
		}
		requireError(t, err, name, want)
	}
}

func TestNoProcessIsLeftBehind(t *testing.T) {
	// The pipe "alive" ends when the last process that holds it has.
	const hang = `exec 3> alive; echo meshing; sleep 600 & echo up >&3; wait`
	for name, test := range map[string]struct {
		script string
		config Config
	}{
		"time-out":        {hang, Config{Timeout: time.Second}},
		"stream time-out": {hang, Config{Timeout: time.Second, Protocol: "stream"}},
		"ignores SIGTERM": {`trap "" TERM; ` + hang, Config{Timeout: time.Second}},
		"interrupt":       {hang, Config{}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p := shell(ctx, t, test.script, test.config)
			alive := filepath.Join(p.config.Dir, "alive")
			if err := syscall.Mkfifo(alive, 0o600); err != nil {
				t.Fatal(err)
			}
			var watcher sync.WaitGroup
			watcher.Go(func() {
				pipe, _ := os.Open(alive)
				if _, _ = pipe.Read(make([]byte, 3)); test.config.Timeout == 0 {
					cancel()
				}
				_, _ = io.Copy(io.Discard, pipe)
				_ = pipe.Close()
			})
			if _, err := p.value([]float64{1}); test.config.Timeout > 0 {
				requireError(t, err, "no value within 1s", "sh -c", "stdout:  meshing")
			} else if !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
			watcher.Wait()
		})
	}
}

func TestAStreamThatDiesIsStartedAgain(t *testing.T) {
	p := shell(t.Context(), t, `while read x; do echo $x >> seen; [ $x = 2 ] && exit 7; echo $x; done`, Config{Protocol: "stream"})
	for x := 1.0; x <= 3; x++ {
		if got, err := p.value([]float64{x}); x == 2 {
			requireError(t, err, "exit status 7 before it answered", "stdin:   2")
		} else if got != x || err != nil {
			t.Errorf("at %v: got %v, %v", x, got, err)
		}
	}
	if seen, _ := os.ReadFile(filepath.Join(p.config.Dir, "seen")); string(seen) != "1\n2\n3\n" {
		t.Errorf("the program was given %q", seen)
	}
}

func TestAStreamThatAnswersTwiceIsRefused(t *testing.T) {
	p := shell(t.Context(), t, `while read x; do printf '%s\n5\n' $x; done`, Config{Protocol: "stream"})
	var err error
	for i := 0; i < 100 && err == nil; i++ {
		_, err = p.value([]float64{1})
	}
	requireError(t, err, "more than one line of numbers")
}

func TestWorkersHaveNumbersOfTheirOwn(t *testing.T) {
	p := shell(t.Context(), t, `touch $1; until [ -e 1 ] && [ -e 2 ]; do sleep 0.01; done; echo $BUPLAB_WORKER`, Config{})
	var numbers [2]float64
	var group sync.WaitGroup
	for i := range numbers {
		group.Go(func() { numbers[i], _ = p.value([]float64{float64(i + 1)}) })
	}
	if group.Wait(); numbers[0]*numbers[1] != 2 {
		t.Errorf("the workers were %v", numbers)
	}
}
