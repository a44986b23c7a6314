package program

import (
	"context"
	"fmt"
)

// callWithArguments serves the args protocol.
func (p *Program) callWithArguments(ctx context.Context, w *worker, x []float64) ([]float64, error) {
	var end lastLines
	return p.call(ctx, w, p.commandAt(x), end.add, func() ([]float64, error) { return p.readLast(&end) })
}

// call runs a command once, passes its lines to emit, and then asks read for the answer.
func (p *Program) call(ctx context.Context, w *worker, command []string, emit func([]byte), read func() ([]float64, error)) ([]float64, error) {
	run, err := p.start(ctx, w, command, nil, emit)
	if err != nil {
		return nil, err
	}
	if err := run.wait(); err != nil {
		return nil, p.failure(ctx, run, "", nil)
	}
	numbers, err := read()
	if err != nil {
		return nil, p.refuseIfHabit(p.failure(p.ctx, run, "", fmt.Errorf(", but %w", err)))
	}
	p.understood.Store(true)
	return numbers, nil
}

// lastLines are the last two lines of a program's output.
type lastLines struct{ previous, last []byte }

func (l *lastLines) add(line []byte) {
	l.previous, l.last = l.last, l.previous
	l.last = append(l.last[:0], line...)
}

func (p *Program) readLast(end *lastLines) ([]float64, error) {
	numbers, err := p.line.read(end.last)
	if err == nil && p.line.count == AnyCount && !p.understood.Load() {
		// Nothing else would show that most of the residuals are being left out.
		if _, err := p.line.numbers(end.previous); err == nil {
			p.advise(fmt.Sprintf("the program prints several lines of numbers, and only the last, which holds %d, "+
				"is read; print all the residuals on one line", len(numbers)))
		}
	}
	return numbers, err
}
