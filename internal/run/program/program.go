// Package program runs a user's program as an objective, with no shell in
// between and no process left behind.
package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/run/driver"
)

// Config says how to call a program.
type Config struct {
	// Command is the program and its own arguments.
	Command []string
	// Protocol is one of [Protocols]. Empty means "args".
	Protocol string
	// Timeout limits each evaluation. Zero means no limit.
	Timeout time.Duration
	// Dir is the program's working directory, if not the current one.
	Dir string
	// Notify, if set, is given advice while a stream program seems stuck.
	Notify func(message string)
}

// Protocols lists the ways of passing a point to a program.
func Protocols() []string { return []string{"args", "stream", "nomad"} }

// Program is a user's program, ready to evaluate points.
type Program struct {
	ctx    context.Context
	config Config

	mutex   sync.Mutex
	workers []*worker
	advised sync.Once
}

// worker is a place in which one evaluation runs at a time.
type worker struct {
	number int
	busy   bool
	stream *stream
}

// New checks that the program exists. When ctx ends, so do its evaluations.
func New(ctx context.Context, config Config) (*Program, error) {
	config.Protocol = strings.ToLower(config.Protocol)
	switch {
	case len(config.Command) == 0:
		return nil, errors.New("the command is empty")
	case config.Protocol != "" && !slices.Contains(Protocols(), config.Protocol):
		return nil, option.Unknown("protocol", config.Protocol, Protocols())
	case config.Timeout < 0:
		return nil, fmt.Errorf("the time-out of an evaluation must be positive, not %v", config.Timeout)
	}
	if err := find(config.Command[0], config.Dir); err != nil {
		return nil, fmt.Errorf("cannot run %s: %w", Quote(config.Command), err)
	}
	return &Program{ctx: ctx, config: config}, nil
}

// Evaluate is a [driver.Objective]. It is safe for concurrent use.
func (p *Program) Evaluate(x []float64) (float64, error) {
	w := p.claim()
	defer p.release(w)
	ctx := p.ctx
	if p.config.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.config.Timeout)
		defer cancel()
	}
	switch point := formatPoint(x); p.config.Protocol {
	case "stream":
		return p.ask(ctx, w, strings.Join(point, " "))
	case "nomad":
		return p.callWithFile(ctx, w, strings.Join(point, " "))
	default:
		return p.call(ctx, w, point)
	}
}

// Close ends the stream programs. Call it when no evaluation is under way.
func (p *Program) Close() {
	var group sync.WaitGroup
	for _, w := range p.workers {
		if w.stream != nil {
			group.Go(w.stream.close)
			w.stream = nil
		}
	}
	group.Wait()
}

func (p *Program) claim() *worker {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	i := slices.IndexFunc(p.workers, func(w *worker) bool { return !w.busy })
	if i < 0 {
		i = len(p.workers)
		p.workers = append(p.workers, &worker{number: i + 1})
	}
	p.workers[i].busy = true
	return p.workers[i]
}

func (p *Program) release(w *worker) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	w.busy = false
}

// process is a started program and what it has written.
type process struct {
	cmd            *exec.Cmd
	lines          lineWriter
	stdout, stderr Tail
}

// start runs the program with more arguments, and passes its lines to emit.
func (p *Program) start(ctx context.Context, w *worker, arguments []string, stdin io.Reader, emit func([]byte)) (*process, error) {
	run := &process{cmd: Command(ctx, slices.Concat(p.config.Command, arguments)), lines: lineWriter{emit: emit}}
	run.cmd.Dir = p.config.Dir
	run.cmd.Env = append(run.cmd.Environ(), "BUPLAB_WORKER="+strconv.Itoa(w.number))
	run.cmd.Stdin, run.cmd.Stdout, run.cmd.Stderr = stdin, io.MultiWriter(&run.stdout, &run.lines), &run.stderr
	if err := run.cmd.Start(); err != nil {
		return nil, driver.Fatal(fmt.Errorf("cannot run %s: %w", Quote(p.config.Command), explainStart(err)))
	}
	return run, nil
}

func (run *process) wait() error {
	defer run.lines.flush()
	return Wait(run.cmd)
}

// call runs the program once, and reads its last line.
func (p *Program) call(ctx context.Context, w *worker, arguments []string) (float64, error) {
	var last []byte
	run, err := p.start(ctx, w, arguments, nil, func(line []byte) { last = append(last[:0], line...) })
	if err != nil {
		return 0, err
	}
	if err := run.wait(); err != nil {
		return 0, p.failure(ctx, run, "", "")
	}
	value, err := parseValue(last)
	if err != nil {
		return 0, p.failure(p.ctx, run, "", ", but "+err.Error())
	}
	return value, nil
}

func (p *Program) callWithFile(ctx context.Context, w *worker, point string) (float64, error) {
	file, err := os.CreateTemp("", "buplab-*.txt")
	if err == nil {
		defer os.Remove(file.Name()) //nolint:errcheck // the program may have removed it
		_, err = file.WriteString(point + "\n")
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return 0, driver.Fatal(fmt.Errorf("cannot write the point for the program: %w", err))
	}
	return p.call(ctx, w, []string{file.Name()})
}
