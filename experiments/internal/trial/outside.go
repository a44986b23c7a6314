package trial

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/internal/run/program"
)

// exitGrace is how long a solver may take to end after its last word.
const exitGrace = 2 * time.Second

// solveByProgram runs an outside solver, and returns its answer.
func (r *Runner) solveByProgram(ctx context.Context, s *sweepfile.Solver, t task) ([]float64, buplab.Status, error) {
	ctx, end := context.WithCancel(ctx)
	defer end()
	var stderr program.Tail
	cmd := program.Command(ctx, s.Command)
	cmd.Dir, cmd.Stderr = r.Dir, &stderr
	stdin, inErr := cmd.StdinPipe()
	stdout, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return nil, "", fmt.Errorf("cannot run %s: %w", program.Quote(s.Command), err)
	}

	d := dialog{task: t, toSolver: stdin, timeout: s.Timeout, watchdog: time.AfterFunc(s.Timeout, end)}
	err := d.hold(newGreeting(s, t), stdout)
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf(`it asked for nothing within %v; flush stdout after each line, or raise its "timeout"`, s.Timeout)
	}
	_ = stdin.Close() // it may have closed its end first
	d.watchdog.Reset(exitGrace)
	defer d.watchdog.Stop()
	_ = program.Wait(cmd) // the exit status matters only as part of a failure
	if err != nil {
		return nil, "", fmt.Errorf("%s (%v): %w%s%s", program.Quote(s.Command), cmd.ProcessState, err,
			section("stdout", &d.log), section("stderr", &stderr))
	}
	if d.evaluations == t.budget {
		return d.answer, buplab.StatusBudget, nil
	}
	return d.answer, buplab.StatusConverged, nil
}

func section(name string, tail *program.Tail) string {
	if tail.String() == "" {
		return ""
	}
	return fmt.Sprintf("\n%s: %s", name, tail)
}
