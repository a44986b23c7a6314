package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/buplab/buplab/internal/run/driver"
)

// callWithFile serves the nomad protocol.
func (p *Program) callWithFile(ctx context.Context, w *worker, x []float64) ([]float64, error) {
	file, err := os.CreateTemp("", "buplab-*.txt")
	if err == nil {
		defer os.Remove(file.Name()) //nolint:errcheck // the program may have removed it
		_, err = file.WriteString(formatLine(x) + "\n")
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return nil, driver.Fatal(fmt.Errorf("cannot write the point for the program: %w", err))
	}
	output := nomadOutput{line: p.line}
	command := append(slices.Clone(p.config.Command), file.Name())
	return p.call(ctx, w, command, output.add, func() ([]float64, error) { return p.readNomad(&output, x) })
}

// nomadOutput keeps both ends of what a program prints. NOMAD 4 reads the first
// line, and NOMAD 3 the first numbers, on however many lines they stand.
type nomadOutput struct {
	line      valueLine
	first     []float64
	firstText []byte
	closed    bool // no more lines can add to first
	end       lastLines
}

func (o *nomadOutput) add(line []byte) {
	o.end.add(line)
	if o.closed {
		return
	}
	numbers, err := o.line.numbers(line)
	o.first, o.firstText = append(o.first, numbers...), append(o.firstText[:0], line...)
	o.closed = err != nil || len(o.first) >= o.line.count
}

// readNomad takes the answer from the start of the output, as NOMAD does. Where
// NOMAD would find none, as after a banner, it takes the last line.
func (p *Program) readNomad(o *nomadOutput, x []float64) ([]float64, error) {
	last, lastErr := p.line.read(o.end.last)
	hasFirst := len(o.first) > 0 && p.line.check(o.first) == nil
	switch {
	case !hasFirst && p.nomad.settledOnFirst():
		return nil, fmt.Errorf("its output does not begin as before; print first %s", p.line.wanted())
	case !hasFirst:
		return last, lastErr
	case lastErr != nil || formatLine(last) == formatLine(o.first):
		return o.first, nil
	case p.config.Count == AnyCount:
		p.advise(fmt.Sprintf("the program prints several lines of numbers, and only the first, which holds %d, "+
			"is read; print all the residuals on one line", len(o.first)))
		return o.first, nil
	case p.config.Count != 0:
		return o.first, nil
	}

	// Nothing says which of two numbers is the value. A count or an echo of the point is log.
	firstIsLog := slices.Equal(o.first, x) || isWhole(o.firstText) && !isWhole(o.end.last)
	useLast, consistent := p.nomad.choose(firstIsLog, !firstIsLog && !isWhole(o.firstText))
	const remedy = "give --outputs OBJ to have the first read, as NOMAD does, or print no number but the value"
	switch {
	case !consistent:
		return nil, driver.Fatal(errors.New("either its first line or its last may be the value, " +
			"and the values so far are in doubt; " + remedy))
	case useLast:
		p.advise("the program's first line seems to be log, so its last is taken as the value; " + remedy)
		return last, nil
	}
	p.advise("the program prints several numbers; its first line is taken as the value, as in NOMAD")
	return o.first, nil
}

func isWhole(number []byte) bool { return len(bytes.Trim(number, "0123456789 \t")) == 0 }

// nomadChoice holds a run to one end of the output, where either could be the value.
type nomadChoice struct {
	mutex               sync.Mutex
	made, last, settled bool
}

// choose weighs one output, whose first line is plainly log, plainly a value, or neither.
func (c *nomadChoice) choose(firstIsLog, firstIsValue bool) (last, consistent bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.made {
		c.made, c.last = true, firstIsLog
	}
	if c.last {
		return true, !firstIsValue
	}
	c.settled = c.settled || firstIsValue
	return false, c.settled || !firstIsLog
}

func (c *nomadChoice) settledOnFirst() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.settled
}
