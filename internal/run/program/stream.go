package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/buplab/buplab/internal/run/driver"
)

// patience is how long a stream program's first answer may take before the user
// is told of the usual reasons for silence.
const patience = 10 * time.Second

// stream is a running program that answers line by line.
type stream struct {
	*process
	stop context.CancelFunc
	// Both ends of its stdin are kept, to learn whether it read a point.
	stdinReader, stdinWriter *os.File
	line                     valueLine
	values                   chan []float64 // the lines that are numbers; others are log
	ended                    chan struct{}
	answers                  int
}

func (p *Program) startStream(w *worker) (*stream, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, driver.Fatal(err)
	}
	ctx, stop := context.WithCancel(p.ctx)
	s := &stream{
		stop: stop, stdinReader: reader, stdinWriter: writer,
		line: p.line, values: make(chan []float64, 2), ended: make(chan struct{}),
	}
	if s.process, err = p.start(ctx, w, p.config.Command, reader, s.receive); err != nil {
		close(s.ended)
		s.close()
		return nil, err
	}
	go func() {
		_ = s.wait() // the process's state tells the same
		close(s.ended)
	}()
	return s, nil
}

func (s *stream) receive(line []byte) {
	// A line with too few outputs is taken, to be refused: passing over it would hang.
	if numbers, err := s.line.numbers(line); err == nil && (s.line.count != 1 || len(numbers) == 1) {
		select {
		case s.values <- numbers:
		default: // the surplus shows without this one
		}
	}
}

// close ends the program's input, and then the program if it lingers.
func (s *stream) close() {
	_ = s.stdinWriter.Close()
	select {
	case <-s.ended:
	case <-time.After(grace):
	}
	s.stop()
	<-s.ended
	_ = s.stdinReader.Close()
}

// ask sends a point to the worker's program, which it starts if need be.
func (p *Program) ask(ctx context.Context, w *worker, point string) (numbers []float64, err error) {
	if w.stream == nil {
		if w.stream, err = p.startStream(w); err != nil {
			return nil, err
		}
	}
	s := w.stream
	if s.answers > 0 && len(s.values) > 0 {
		return nil, driver.Fatal(fmt.Errorf("%s printed more than one line of numbers for a point, so its answers cannot be "+
			"matched to points; print all but the value on stderr", Quote(p.config.Command)))
	}
	if s.answers > 0 {
		s.stdout.reset()
		s.stderr.reset()
	}
	go s.stdinWriter.WriteString(point + "\n") //nolint:errcheck // fails only once the stream is closed
	if numbers, answered := p.await(ctx, s); answered {
		s.answers++
		if err := p.line.check(numbers); err != nil {
			return nil, p.refuseIfHabit(fmt.Errorf("the program answered, but %w", err))
		}
		p.understood.Store(true)
		return numbers, nil
	}

	w.stream = nil
	s.stop()
	<-s.ended
	unread := ctx.Err() == nil && s.answers > 0 && s.leftInputUnread()
	s.close()
	if unread {
		// It ended after its last answer, so this point is not to blame.
		return p.ask(ctx, w, point)
	}
	return nil, p.failure(ctx, s.process, point, errors.New(" before it answered"))
}

func (p *Program) await(ctx context.Context, s *stream) (numbers []float64, answered bool) {
	if s.answers == 0 {
		defer time.AfterFunc(patience, func() { p.adviseOnSilence(s) }).Stop()
	}
	select {
	case numbers := <-s.values:
		return numbers, true
	case <-s.ended:
	case <-ctx.Done():
	}
	if len(s.values) > 0 {
		return <-s.values, true
	}
	return nil, false
}

func (p *Program) adviseOnSilence(s *stream) {
	message := fmt.Sprintf("no answer from the program after %v; unless it is just slow, check that it "+
		"prints %s and then flushes stdout", patience, p.line.wanted())
	if log := s.stdout.String(); log != "" {
		message += fmt.Sprintf(". Its last line, %.80q, was taken as log", log[strings.LastIndex(log, "\n")+1:])
	}
	p.advise(message)
}

// leftInputUnread reports whether a program that has ended never read its point.
func (s *stream) leftInputUnread() bool {
	// Closing the pipe ends the read if nothing is there, and leaves the write time to arrive.
	defer time.AfterFunc(50*time.Millisecond, func() { _ = s.stdinWriter.Close() }).Stop()
	n, _ := io.ReadFull(s.stdinReader, make([]byte, 2))
	return n == 2
}
