package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/buplab/buplab"
)

// progressLine keeps one line of a terminal current, and lets messages pass
// above it. Anywhere else it writes only the messages.
type progressLine struct {
	mutex sync.Mutex
	out   io.Writer
	width int // zero unless the line is being drawn
	drawn int // characters on the screen
	began time.Time

	evaluations, failed     int
	best, violation, radius float64
	firstFailure            error
}

func newProgressLine(out io.Writer) *progressLine {
	return &progressLine{out: out, best: math.NaN()}
}

func (p *progressLine) start() {
	file, ok := p.out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.began, p.width = time.Now(), 80
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 1 {
		p.width = width
	}
	go func() {
		for range time.Tick(150 * time.Millisecond) {
			if !p.draw() {
				return
			}
		}
	}()
}

// draw reports false once the line is closed.
func (p *progressLine) draw() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.width == 0 {
		return false
	}
	line := fmt.Sprintf("%v  %s", time.Since(p.began).Truncate(time.Second), countEvaluations(p.evaluations, p.failed, 0))
	if !math.IsNaN(p.best) {
		line += fmt.Sprintf("  best f %.8g  radius %.2g", p.best, p.radius)
	}
	if p.violation > 0 {
		line += fmt.Sprintf("  violation %.2g", p.violation)
	}
	line = line[:min(len(line), p.width-1)]
	fmt.Fprintf(p.out, "\r%-*s", p.drawn, line)
	p.drawn = len(line)
	return true
}

func (p *progressLine) erase() {
	if p.drawn > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", min(p.drawn+len("^C"), p.width-1), "")
		p.drawn = 0
	}
}

func (p *progressLine) close() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.width = 0
}

func (p *progressLine) Write(message []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.out.Write(message)
}

func (p *progressLine) note(message string) { fmt.Fprintln(p, "buplab:", message) }

func (p *progressLine) observe(event buplab.Event) (stop bool) {
	if event.Err != nil && !event.Replayed && p.firstFailure == nil {
		p.firstFailure = event.Err
		p.note(fmt.Sprintf("evaluation %d failed (later failures are only counted): %v", event.Evaluation, event.Err))
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.evaluations, p.failed, p.best, p.radius = event.Evaluation, event.Failed, event.BestF, event.Radius
	p.violation = event.BestViolation
	return false
}

// abridge leaves out of err the program's output, if that has been shown.
func (p *progressLine) abridge(err error) error {
	if p.firstFailure == nil || !errors.Is(err, p.firstFailure) {
		return err
	}
	headline, _, _ := strings.Cut(err.Error(), "\n")
	return errors.New(headline)
}
