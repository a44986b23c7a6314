package plugins

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/buplab/buplab/internal/run/program"
)

const longestHandshake = 4096

// output receives what a plugin prints. The first line of stdout goes to
// go-plugin; the rest, and stderr, to the log, of which the end is kept.
type output struct {
	path string

	firstLine    []byte
	shaken       bool
	handshake    *io.PipeReader
	handshakeEnd *io.PipeWriter
	stray        sync.Once

	mutex sync.Mutex
	log   io.Writer
	tail  program.Tail
}

func newOutput(path string, log io.Writer) *output {
	if log == nil {
		log = io.Discard
	}
	o := &output{path: path, log: log}
	o.handshake, o.handshakeEnd = io.Pipe()
	return o
}

// Write takes stderr. It never fails, so that a broken log cannot stall a plugin.
func (o *output) Write(text []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	_, _ = o.log.Write(text)
	return o.tail.Write(text)
}

// stdout is the side of an output that takes stdout.
type stdout struct{ *output }

func (o stdout) Write(text []byte) (int, error) {
	rest := text
	if !o.shaken {
		_, after, complete := bytes.Cut(text, []byte("\n"))
		o.firstLine, rest = append(o.firstLine, text[:len(text)-len(after)]...), after
		if complete || len(o.firstLine) > longestHandshake {
			o.shaken = true
			_, _ = o.handshakeEnd.Write(o.firstLine)
			o.close()
		}
	}
	if len(rest) > 0 {
		o.stray.Do(func() { fmt.Fprintf(o.output, "(plugin %s prints on stdout, which is shown as stderr)\n", o.path) })
		_, _ = o.output.Write(rest)
	}
	return len(text), nil
}

func (o *output) close() { _ = o.handshakeEnd.Close() }

// lastWords returns the end of the output, ready to follow a message.
func (o *output) lastWords() string {
	text := o.tail.String()
	if text == "" {
		return ""
	}
	return "\nthe end of its stderr:\n  " + strings.ReplaceAll(text, "\n", "\n  ")
}
