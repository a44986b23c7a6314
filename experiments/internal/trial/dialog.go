package trial

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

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
)

// feasibility is that of buplab's own methods.
const feasibility = 1e-8

var errNoDone = errors.New(`it ended without saying "done"`)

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
