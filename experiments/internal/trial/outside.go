package trial

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/internal/sweepfile"
	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/run/program"
)

// An outside solver reads a greeting, and then asks for values line by line:
//
//	buplab                      solver
//	{"protocol": 1, ...}   →
//	                       ←    eval X1 … Xn
//	OUTPUTS or stop        →
//	                       ←    done [X1 … Xn]
//
// docs/sweeps.md is the reference.
const (
	protocolVersion = 1
	maxLineBytes    = 1 << 20
	// usualFinalRadius and feasibility are those of buplab's own methods.
	usualFinalRadius = 1e-8
	feasibility      = 1e-8
	// exitGrace is how long a solver may take to end after its last word.
	exitGrace = 2 * time.Second
)

var errNoDone = errors.New(`it ended without saying "done"`)

type greeting struct {
	Protocol    int            `json:"protocol"`
	X0          []float64      `json:"x0"`
	Budget      int            `json:"budget"`
	Radius      float64        `json:"radius"`
	FinalRadius float64        `json:"final_radius"`
	Seed        uint64         `json:"seed"`
	Noise       any            `json:"noise"` // 0, σ or "auto"
	Options     map[string]any `json:"options"`

	// Only a solver that takes them meets these. A missing bound is null.
	Lower   []*float64 `json:"lower,omitempty"`
	Upper   []*float64 `json:"upper,omitempty"`
	Outputs roles      `json:"outputs,omitempty"`
}

func newGreeting(s *sweepfile.Solver, t task) greeting {
	g := greeting{
		Protocol: protocolVersion, X0: t.x0, Budget: t.budget, Radius: cmp.Or(t.radius, usualRadius(t)), Seed: t.seed,
		Noise: 0, Options: map[string]any{}, Lower: finiteOrNil(t.lower), Upper: finiteOrNil(t.upper),
	}
	g.FinalRadius = cmp.Or(t.finalRadius, min(usualFinalRadius, g.Radius))
	if len(t.roles) > 1 || t.roles[0] != buplab.RoleValue {
		g.Outputs = t.roles
	}
	switch told := s.Settings["noise"]; {
	case t.noise > 0 && told == sweepfile.NoiseKnown:
		g.Noise = t.noise
	case t.noise > 0 && told == sweepfile.NoiseAuto:
		g.Noise = told
	}
	for key, text := range s.Options {
		g.Options[key] = text
		if sweepfile.IsLiteral(text) && !s.Quoted[key] {
			g.Options[key] = json.RawMessage(text)
		}
	}
	return g
}

// usualRadius is what PRIMA's recorded runs had: 1, or a quarter of the narrowest bounds.
func usualRadius(t task) float64 {
	radius := 1.0
	for i := range t.lower {
		if width := t.upper[i] - t.lower[i]; width > 0 {
			radius = min(radius, width/4)
		}
	}
	return radius
}

func finiteOrNil(bounds []float64) (finite []*float64) {
	for _, bound := range bounds {
		if finite = append(finite, &bound); math.IsInf(bound, 0) {
			finite[len(finite)-1] = nil
		}
	}
	return finite
}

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

// A dialog is buplab's side of the protocol.
type dialog struct {
	task
	toSolver io.Writer
	timeout  time.Duration
	watchdog *time.Timer // ends the solver, which ends any read or write

	evaluations int
	stopped     bool
	best        framework.Outcome
	answer      []float64    // the best point, until the solver names its own
	log         program.Tail // the lines that are not part of the protocol
}

func (d *dialog) hold(g greeting, fromSolver io.Reader) error {
	_ = json.NewEncoder(d.toSolver).Encode(g) // a solver that has gone shows in the next read
	lines := bufio.NewScanner(fromSolver)
	lines.Buffer(nil, maxLineBytes)
	for lines.Scan() {
		switch words := strings.Fields(lines.Text()); {
		case len(words) > 0 && words[0] == "done":
			return d.finish(words[1:])
		case len(words) == 0 || words[0] != "eval":
			fmt.Fprintln(&d.log, lines.Text())
		case d.stopped:
			return d.finish(nil)
		default:
			if err := d.reply(words[1:]); err != nil {
				return err
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("it wrote a line of more than %d bytes", maxLineBytes)
	}
	if !d.stopped {
		return errNoDone
	}
	return d.finish(nil)
}

func (d *dialog) reply(coordinates []string) error {
	x, err := d.point(coordinates)
	if err != nil {
		return err
	}
	d.watchdog.Stop() // the objective's time is not the solver's
	reply := "stop"
	if d.stopped = d.evaluations == d.budget || d.reached(); !d.stopped {
		d.evaluations++
		outputs, err := d.evaluate(x)
		if err == nil {
			d.consider(x, outputs)
		}
		reply = strings.ToLower(strings.Trim(fmt.Sprint(outputs), "[]"))
	}
	d.watchdog.Reset(d.timeout)
	fmt.Fprintln(d.toSolver, reply)
	return nil
}

func (d *dialog) consider(x, outputs []float64) {
	f, violation := d.roles.measure(outputs)
	outcome := framework.Outcome{Value: f}
	if violation = max(violation, d.excess(x)); violation > feasibility {
		outcome.Violation = violation
	}
	if d.answer == nil || outcome.Better(d.best) {
		d.best, d.answer = outcome, x
	}
}

func (d *dialog) finish(coordinates []string) (err error) {
	if len(coordinates) > 0 {
		d.answer, err = d.point(coordinates)
	} else if d.answer == nil {
		err = errors.New("it named no point, and none that it asked for had a value")
	}
	return err
}

func (d *dialog) point(coordinates []string) ([]float64, error) {
	if len(coordinates) != len(d.x0) {
		return nil, fmt.Errorf("it sent %d coordinates for %d variables; separate them by spaces", len(coordinates), len(d.x0))
	}
	x := slices.Clone(d.x0)
	for i, word := range coordinates {
		var err error
		if x[i], err = strconv.ParseFloat(word, 64); err != nil {
			return nil, fmt.Errorf("it sent the coordinate %.40q, which is not a number", word)
		}
	}
	return x, nil
}
