package plugins

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/priors/plugins/internal/priorpb"
)

// defaultTimeout is the time that a plugin has to start, and for each answer.
const defaultTimeout = time.Minute

// Config says how to run a plugin. Only Path is required.
type Config struct {
	// Path is the plugin's file. It is never looked up in PATH. A .py file is
	// run by $BUPLAB_PYTHON, or else by its #! line, or else by python3.
	Path string
	// Dir is the folder in which the plugin runs, by default the current one.
	// Path, $BUPLAB_PYTHON and $PYTHONPATH remain relative to the current one.
	Dir string
	// Suite and Problem name the test problem, for a [ProblemAware] plugin.
	Suite, Problem string
	// Options holds the plugin's own options, without the prefix "prior.".
	Options map[string]string
	// Timeout limits the start and each answer. Zero means a minute.
	Timeout time.Duration
	// SHA256, in hexadecimal, is the checksum that the file must have.
	SHA256 string
	// Fallback answers for the rest of the run after a fault, and [Plugin.Fault]
	// tells of it. With nil, a fault ends the run with its best point.
	Fallback framework.PriorSource
	// Log receives what the plugin prints. With nil, only the end of that is
	// kept, for the message about a fault.
	Log io.Writer
}

// OptionInfo describes one of a plugin's options, with the value in force.
type OptionInfo struct {
	Key, Value, Help string
}

// Plugin is a [framework.PriorSource] that asks another process. It serves one
// run, so runs never share state: start another for the next.
type Plugin struct {
	config  Config
	ctx     context.Context
	process *process
	link    connection
	options []OptionInfo
	// readsLogAndTies is false for a plugin that would misplace the user's variables.
	readsLogAndTies bool

	mutex   sync.Mutex
	history *framework.History
	seen    int // how much of the history the process has been sent
	prior   framework.Prior
	fault   error
	closed  bool
}

// Start starts a plugin, which runs until it is closed or ctx is done.
//
// A missing file, a wrong checksum or a refused option is always an error. Any
// other failure to start is a fault, and so an error only without a fallback.
func Start(ctx context.Context, config Config) (*Plugin, error) {
	if config.Timeout < 0 {
		return nil, fmt.Errorf("plugin %s: the timeout must be positive, not %v", config.Path, config.Timeout)
	}
	config.Timeout = cmp.Or(config.Timeout, defaultTimeout)
	argv, err := command(config.Path, config.SHA256)
	if err != nil {
		return nil, fmt.Errorf("plugin %s: %w", config.Path, err)
	}
	p := &Plugin{config: config, ctx: ctx, process: newProcess(ctx, argv, config.Dir, newOutput(config.Path, config.Log))}
	err = p.within(p.connect)
	switch {
	case err == nil:
		// Nobody can connect from now on, and even a killed host leaves no file.
		p.process.removeSocket()
		return p, nil
	case ctx.Err() != nil:
		p.Close()
		return nil, ctx.Err()
	case status.Code(err) == codes.InvalidArgument:
		p.Close()
		return nil, fmt.Errorf("plugin %s: %s", config.Path, status.Convert(err).Message())
	}
	p.giveUp(err)
	if config.Fallback == nil {
		return nil, p.fault
	}
	return p, nil
}

func (p *Plugin) connect(ctx context.Context) error {
	if err := p.link.open(p.process); err != nil {
		return err
	}
	response, err := p.link.Configure(ctx, &priorpb.ConfigureRequest{Options: p.config.Options, Suite: p.config.Suite, Problem: p.config.Problem})
	p.readsLogAndTies = response.GetReadsLogAndTies()
	for _, o := range response.GetOptions() {
		p.options = append(p.options, OptionInfo{o.Key, o.Value, o.Help})
	}
	return err
}

// Prior returns the plugin's answer if that is a sound prior. After a fault it
// returns the fallback's answer, or else the fault.
func (p *Plugin) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closed || !p.continuedBy(request.History) {
		return framework.Prior{}, fmt.Errorf("plugin %s serves one run only: start it again for each run", p.config.Path)
	}
	p.history = request.History
	if p.fault == nil {
		err := p.ask(request)
		if err == nil {
			return p.prior, nil
		}
		if p.ctx.Err() != nil {
			return framework.Prior{}, p.ctx.Err()
		}
		p.giveUp(err)
	}
	if p.config.Fallback == nil {
		return framework.Prior{}, p.fault
	}
	return p.config.Fallback.Prior(request)
}

// continuedBy reports whether history begins with the evaluations that the
// process has been sent. A method that changes its scales makes a new History.
func (p *Plugin) continuedBy(history *framework.History) bool {
	for i := 0; i < p.seen && history != p.history; i++ {
		if i >= history.Len() || history.Value(i) != p.history.Value(i) {
			return false
		}
	}
	return true
}

func (p *Plugin) ask(request *framework.PriorRequest) error {
	var answer *priorpb.Prior
	err := p.within(func(ctx context.Context) (err error) {
		answer, err = p.link.GetPrior(ctx, encodeRequest(request, p.seen))
		return err
	})
	if err != nil {
		return err
	}
	p.seen = request.History.Len()
	if err = decodePrior(&p.prior, answer); err == nil {
		err = p.prior.Check(len(request.Center), request.Kernels)
	}
	if err != nil {
		return fmt.Errorf("returned a bad prior: %w", err)
	}
	return nil
}

// within gives step the plugin's time, and then kills the process: that also
// frees the parts of go-plugin that take no context.
func (p *Plugin) within(step func(context.Context) error) error {
	timer := time.AfterFunc(p.config.Timeout, p.process.kill)
	err := step(p.process.alive)
	if !timer.Stop() {
		return fmt.Errorf("gave no answer within %v; if it is only slow, raise the plugin timeout", p.config.Timeout)
	}
	return err
}

// giveUp ends the process, and records the cause with the end of its output.
func (p *Plugin) giveUp(cause error) {
	p.stop()
	if s, ok := status.FromError(cause); ok {
		switch s.Code() {
		case codes.Unavailable, codes.Canceled:
			cause = p.process.crash()
		case codes.Unimplemented:
			cause = fmt.Errorf("does not serve version %d of prior.proto: %s", protocolVersion, s.Message())
		default:
			cause = errors.New("failed: " + s.Message())
		}
	}
	p.fault = fmt.Errorf("plugin %s %w%s", p.config.Path, cause, p.process.output.lastWords())
}

// Fault returns nil, or the reason why the plugin was given up. It names the
// plugin and the cause, and quotes the end of its stderr.
func (p *Plugin) Fault() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.fault
}

// Abilities implements [framework.Capable]. A plugin describes one value, so it
// cannot serve residuals, constraints or a cheap model.
func (p *Plugin) Abilities() framework.Abilities {
	onlyFallbackAnswers := p.Fault() != nil
	return framework.Abilities{Mapped: p.readsLogAndTies || onlyFallbackAnswers}
}

// Options lists the options that the plugin takes.
func (p *Plugin) Options() []OptionInfo { return p.options }

// Close ends the plugin's process, and waits until it is gone.
func (p *Plugin) Close() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.closed = true
	p.stop()
}

func (p *Plugin) stop() {
	p.process.stop()
	p.link.close()
}
