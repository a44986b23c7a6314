package plugins

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"

	"github.com/buplab/buplab/internal/run/program"
)

// gracePeriod is the time that a plugin has to exit once its stdin has closed.
const gracePeriod = 2 * time.Second

// process is a plugin's process, as a [runner.Runner]. Unlike go-plugin's own
// runner it ties the process to the host's life, and keeps what it prints.
type process struct {
	cmd       *exec.Cmd
	output    *output
	socketDir string
	stdin     io.Closer

	alive  context.Context
	kill   context.CancelFunc
	exited chan struct{}
}

// newProcess returns a process that is not yet started, and dies with ctx.
func newProcess(ctx context.Context, argv []string, dir string, output *output) *process {
	p := &process{output: output, exited: make(chan struct{})}
	p.alive, p.kill = context.WithCancel(ctx)
	p.cmd = program.Command(p.alive, argv)
	p.cmd.Dir = dir
	return p
}

// runner takes the environment that go-plugin has prepared in template.
func (p *process) runner(_ hclog.Logger, template *exec.Cmd, socketDir string) (_ runner.Runner, err error) {
	p.socketDir = socketDir
	p.cmd.Env = environmentIn(p.cmd.Dir, template.Env)
	p.cmd.Stdout, p.cmd.Stderr = stdout{p.output}, p.output
	p.stdin, err = p.cmd.StdinPipe()
	return p, err
}

func (p *process) Start(context.Context) error {
	started := make(chan error)
	go func() {
		// Linux signals a child when the thread that started it ends, so that
		// thread is held until the child is gone.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := p.cmd.Start()
		started <- err
		if err != nil {
			return
		}
		_ = program.Wait(p.cmd) // cmd.ProcessState tells how it ended
		p.output.close()
		close(p.exited)
	}()
	return <-started
}

func (p *process) Wait(context.Context) error {
	<-p.exited
	return nil
}

func (p *process) Kill(context.Context) error {
	p.kill()
	return nil
}

func (p *process) ID() string {
	if p.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(p.cmd.Process.Pid)
}

func (p *process) Name() string                    { return p.cmd.Path }
func (p *process) Diagnose(context.Context) string { return "" }
func (p *process) Stdout() io.ReadCloser           { return p.output.handshake }
func (p *process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }

// PluginToHost refuses an address that anyone else could reach.
func (p *process) PluginToHost(network, address string) (string, string, error) {
	if network != "unix" || filepath.Dir(address) != filepath.Clean(p.socketDir) {
		return "", "", fmt.Errorf("it listens on %s %s, but must use a Unix socket in $%s",
			network, address, goplugin.EnvUnixSocketDir)
	}
	return network, address, nil
}

func (p *process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

// stop asks the process to exit, kills it if it does not, and waits.
func (p *process) stop() {
	defer p.kill()
	if p.cmd.Process != nil {
		_ = p.stdin.Close()
		defer time.AfterFunc(gracePeriod, p.kill).Stop()
		<-p.exited
	}
	p.removeSocket()
}

func (p *process) removeSocket() {
	_ = os.RemoveAll(p.socketDir) // at worst a private folder stays among the temporary files
}

// crash says how a process that has been stopped had ended.
func (p *process) crash() error {
	return fmt.Errorf("crashed (%v)", p.cmd.ProcessState)
}

// explain turns go-plugin's error about a failed start into its cause.
func (p *process) explain(err error) error {
	p.stop()
	if p.cmd.Process == nil {
		return fmt.Errorf("could not be started: %w; is it a program for this machine, or a script with a #! line?", err)
	}
	line := p.output.firstLine
	switch fields := strings.Split(strings.TrimSpace(string(line)), "|"); {
	case len(line) == 0 && p.cmd.ProcessState.Success():
		return errors.New("exited without serving a prior; its last step must be plugins.Serve in Go, or serve in Python")
	case len(line) == 0 && strings.Contains(p.output.tail.String(), "ModuleNotFoundError"):
		return fmt.Errorf("lacks a module when run as %q; install it, or set BUPLAB_PYTHON to another Python",
			program.Quote(p.cmd.Args))
	case len(line) == 0:
		return fmt.Errorf("%w as it started", p.crash())
	case len(fields) < 4 || fields[0] != strconv.Itoa(goplugin.CoreProtocolVersion):
		return fmt.Errorf("printed %.80q on stdout, where buplab expects its handshake; print on stderr instead",
			strings.TrimSpace(string(line)))
	case fields[1] != strconv.Itoa(protocolVersion):
		return fmt.Errorf("speaks protocol version %s, but this buplab speaks version %d; rebuild it with this buplab's SDK",
			fields[1], protocolVersion)
	}
	return fmt.Errorf("gave a bad handshake: %w", err)
}
