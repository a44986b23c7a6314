package program

import (
	"context"
	"fmt"
	"io"
	"os"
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
	values                   chan float64 // the lines that are numbers; others are log
	ended                    chan struct{}
	answers                  int
}

func (p *Program) startStream(w *worker) (*stream, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, driver.Fatal(err)
	}
	ctx, stop := context.WithCancel(p.ctx)
	s := &stream{stop: stop, stdinReader: reader, stdinWriter: writer, values: make(chan float64, 2), ended: make(chan struct{})}
	if s.process, err = p.start(ctx, w, nil, reader, s.receive); err != nil {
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
	if value, err := parseValue(line); err == nil {
		select {
		case s.values <- value:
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
func (p *Program) ask(ctx context.Context, w *worker, point string) (value float64, err error) {
	if w.stream == nil {
		if w.stream, err = p.startStream(w); err != nil {
			return 0, err
		}
	}
	s := w.stream
	if s.answers > 0 && len(s.values) > 0 {
		return 0, driver.Fatal(fmt.Errorf("%s printed more than one number for a point, so its answers cannot be "+
			"matched to points; print all but the value on stderr", Quote(p.config.Command)))
	}
	if s.answers > 0 {
		s.stdout.reset()
		s.stderr.reset()
	}
	go s.stdinWriter.WriteString(point + "\n") //nolint:errcheck // fails only once the stream is closed
	if value, answered := p.await(ctx, s); answered {
		s.answers++
		return value, nil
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
	return 0, p.failure(ctx, s.process, point, " before it answered")
}

func (p *Program) await(ctx context.Context, s *stream) (value float64, answered bool) {
	if s.answers == 0 && p.config.Notify != nil {
		defer time.AfterFunc(patience, func() { p.advised.Do(p.advise) }).Stop()
	}
	select {
	case value := <-s.values:
		return value, true
	case <-s.ended:
	case <-ctx.Done():
	}
	if len(s.values) > 0 {
		return <-s.values, true
	}
	return 0, false
}

func (p *Program) advise() {
	p.config.Notify(fmt.Sprintf("no answer from the program after %v; unless it is just slow, check that it "+
		"prints a number alone on a line and then flushes stdout", patience))
}

// leftInputUnread reports whether a program that has ended never read its point.
func (s *stream) leftInputUnread() bool {
	// Closing the pipe ends the read if nothing is there, and leaves the write time to arrive.
	defer time.AfterFunc(50*time.Millisecond, func() { _ = s.stdinWriter.Close() }).Stop()
	n, _ := io.ReadFull(s.stdinReader, make([]byte, 2))
	return n == 2
}
