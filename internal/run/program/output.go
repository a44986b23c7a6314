package program

import (
	"bytes"
	"strings"
	"sync"
	"unicode"
)

// A message shows this much of the end of a program's output.
const tailBytes, tailLines = 2000, 10

// Tail is a writer that keeps only the end of what it is given. It is safe for
// concurrent use.
type Tail struct {
	mutex sync.Mutex
	end   []byte
}

func (t *Tail) Write(p []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.end = append(t.end, p[max(0, len(p)-tailBytes):]...)
	t.end = t.end[max(0, len(t.end)-tailBytes):]
	return len(p), nil
}

// String returns the last few non-empty lines, without control characters.
func (t *Tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	lines := strings.FieldsFunc(string(t.end), func(r rune) bool { return r == '\n' || r == '\r' })
	return printable(strings.Join(lines[max(0, len(lines)-tailLines):], "\n"))
}

func (t *Tail) reset() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.end = t.end[:0]
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// lineWriter passes on each non-empty line, cut to just over limit bytes.
type lineWriter struct {
	emit    func(line []byte)
	limit   int
	partial []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			w.keep(rest)
			break
		}
		w.keep(rest[:end])
		w.flush()
		rest = rest[end+1:]
	}
	return len(p), nil
}

func (w *lineWriter) keep(piece []byte) {
	w.partial = append(w.partial, piece[:min(len(piece), w.limit+1-len(w.partial))]...)
}

func (w *lineWriter) flush() {
	if len(w.partial) > w.limit || len(bytes.TrimSpace(w.partial)) > 0 {
		w.emit(w.partial)
	}
	w.partial = w.partial[:0]
}
