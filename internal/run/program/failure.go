package program

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/buplab/buplab/internal/run/driver"
)

// failure describes a process that has ended without giving a value. The
// complaint, if any, ends the sentence that gives its exit status.
func (p *Program) failure(ctx context.Context, run *process, input string, complaint error) error {
	if state := run.cmd.ProcessState; ctx.Err() == nil && state != nil && wasTerminated(state) {
		// A scheduler signals every process of a job, and buplab's turn may be to
		// come. The point must not go on record as one that fails.
		select {
		case <-p.ctx.Done():
		case <-time.After(250 * time.Millisecond):
		}
	}
	if err := p.ctx.Err(); err != nil {
		return err
	}
	details := run.details(input)
	switch state := run.cmd.ProcessState; {
	case ctx.Err() != nil:
		return fmt.Errorf("the program gave no value within %v, and was ended (%v)%s", p.config.Timeout, state, details)
	case complaint != nil:
		return fmt.Errorf("the program ended with %v%w%s", state, complaint, details)
	default:
		return fmt.Errorf("the program ended with %v%s", state, details)
	}
}

// details gives the command and the end of its output, on indented lines.
func (run *process) details(input string) (text string) {
	for _, detail := range [][2]string{
		{"command", shorten(Quote(run.cmd.Args))}, {"stdin", shorten(input)},
		{"stdout", run.stdout.String()}, {"stderr", run.stderr.String()},
	} {
		if detail[1] != "" {
			text += fmt.Sprintf("\n  %-8s %s", detail[0]+":", strings.ReplaceAll(detail[1], "\n", "\n           "))
		}
	}
	return text
}

// refuseIfHabit ends the run at the second misprinted answer, if none has been
// right: the fault is then in how the program prints, and not in the point.
func (p *Program) refuseIfHabit(err error) error {
	if errors.As(err, new(misprint)) && p.misprinted.Add(1) >= 2 && !p.understood.Load() {
		return driver.Fatal(err)
	}
	return err
}

func shorten(text string) string {
	if len(text) > tailBytes {
		text = text[:tailBytes] + "..."
	}
	return printable(text)
}

// find says why the program cannot be started from dir, if that is plain beforehand.
func find(name, dir string) error {
	bare := filepath.Base(name) == name
	path := name
	if dir != "" && !bare && !filepath.IsAbs(name) {
		path = dir + string(filepath.Separator) + name
	}
	_, err := exec.LookPath(path)
	if err == nil {
		return nil
	}
	info, statErr := os.Stat(filepath.Join(dir, name))
	switch {
	case statErr == nil && info.IsDir():
		return errors.New("it is a directory")
	case statErr == nil && bare:
		return fmt.Errorf("it is not on PATH; for the file in this directory, write ./%s", name)
	case errors.Is(err, fs.ErrPermission):
		return errors.New("it is not executable; run chmod +x on it, or name its interpreter first")
	case strings.Contains(name, " "):
		return errors.New("there is no such program; give it and its arguments as separate words, without quotes round them all")
	case bare:
		return errors.New("there is no such program on PATH")
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such file")
	}
	return err
}

// explainStart adds the usual cause to an error from starting a file that exists.
func explainStart(err error) error {
	switch {
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%w; a script needs a first line such as #!/bin/sh", err)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; if it is a script, check the interpreter on its #! line, and that its lines do not end in CRLF", err)
	}
	return err
}
