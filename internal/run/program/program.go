// Package program runs a user's program as an objective, with no shell in
// between and no process left behind.
package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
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
	// Count is how many numbers the value line holds, or [AnyCount]. Zero means
	// that nothing was said of it: the value stands alone.
	Count int
	// Names are the variables'. Where Command holds one as {name}, its value goes
	// there, and nothing is appended.
	Names []string
	// Timeout limits each evaluation. Zero means no limit.
	Timeout time.Duration
	// Dir is the program's working directory, if not the current one.
	Dir string
	// Notify, if set, is given advice on how the program prints.
	Notify func(message string)
}

// AnyCount is the [Config.Count] of a value line that may have any length.
const AnyCount = -1

// Protocols lists the ways of passing a point to a program.
func Protocols() []string { return []string{"args", "stream", "nomad"} }

// CheckProtocol refuses a name that is neither empty nor one of [Protocols].
func CheckProtocol(name string) error {
	if name == "" || slices.Contains(Protocols(), strings.ToLower(name)) {
		return nil
	}
	return option.Unknown("protocol", name, Protocols())
}

// Program is a user's program, ready to evaluate points.
type Program struct {
	ctx    context.Context
	config Config
	line   valueLine
	places places // nil if the point is appended
	nomad  nomadChoice

	mutex   sync.Mutex
	workers []*worker
	advised sync.Once

	understood atomic.Bool  // some answer has been read
	misprinted atomic.Int64 // answers that held a value, but not as a value line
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
	case config.Timeout < 0:
		return nil, fmt.Errorf("the time-out of an evaluation must be positive, not %v", config.Timeout)
	}
	if err := CheckProtocol(config.Protocol); err != nil {
		return nil, err
	}
	if err := find(config.Command[0], config.Dir); err != nil {
		return nil, fmt.Errorf("cannot run %s: %w", Quote(config.Command), err)
	}
	places, err := findPlaces(config)
	if err != nil {
		return nil, err
	}
	return &Program{ctx: ctx, config: config, line: valueLine{cmp.Or(config.Count, 1)}, places: places}, nil
}

// Outputs returns the numbers of the value line at x. It is safe for concurrent use.
func (p *Program) Outputs(x []float64) ([]float64, error) {
	w := p.claim()
	defer p.release(w)
	ctx := p.ctx
	if p.config.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.config.Timeout)
		defer cancel()
	}
	switch p.config.Protocol {
	case "stream":
		return p.ask(ctx, w, formatLine(x))
	case "nomad":
		return p.callWithFile(ctx, w, x)
	default:
		return p.callWithArguments(ctx, w, x)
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

// start runs a command, and passes its lines to emit.
func (p *Program) start(ctx context.Context, w *worker, command []string, stdin io.Reader, emit func([]byte)) (*process, error) {
	run := &process{cmd: Command(ctx, command), lines: lineWriter{emit: emit, limit: p.line.limit()}}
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

// advise tells the user one thing in a run.
func (p *Program) advise(message string) {
	if p.config.Notify != nil {
		p.advised.Do(func() { p.config.Notify(message) })
	}
}
