package program

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

const (
	// maxLine is the longest line that can hold a value. Longer ones are log.
	maxLine = 4096
	// A message shows this much of the end of a program's output.
	tailBytes, tailLines = 2000, 10
)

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

// lineWriter passes on each non-empty line, cut to just over maxLine bytes.
type lineWriter struct {
	emit    func(line []byte)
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
	w.partial = append(w.partial, piece[:min(len(piece), maxLine+1-len(w.partial))]...)
}

func (w *lineWriter) flush() {
	if len(w.partial) > maxLine || len(bytes.TrimSpace(w.partial)) > 0 {
		w.emit(w.partial)
	}
	w.partial = w.partial[:0]
}

var (
	// Fortran writes D for E, and drops the letter before three digits.
	fortranNumber = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))[dDqQ]([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$`)
	// C, R and Microsoft's runtime each have a way to write "not a number".
	notANumber = regexp.MustCompile(`(?i)^[+-]?(?:nan(?:\(\w*\))?|na|1\.#(?:ind|inf|qnan|snan)0*)$`)
)

// parseValue reads a line that holds one number and nothing else.
func parseValue(line []byte) (float64, error) {
	if len(line) > maxLine {
		return 0, fmt.Errorf("its last line is longer than the limit of %d bytes for a value", maxLine)
	}
	text := strings.TrimSpace(strings.TrimPrefix(string(line), "\ufeff"))
	if text == "" {
		return 0, errors.New("it printed nothing on stdout; print the value there, on the last line")
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err = strconv.ParseFloat(fortranNumber.ReplaceAllString(text, "${1}${3}e${2}${4}"), 64)
	}
	switch {
	case err == nil || errors.Is(err, strconv.ErrRange):
		return value, nil
	case notANumber.MatchString(text):
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("its last line, %.80q, is not a number; print the value alone on it, as in 1.5e-3", text)
}

// formatPoint writes coordinates so that they read back exactly.
func formatPoint(x []float64) []string {
	words := make([]string, len(x))
	for i, v := range x {
		words[i] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	return words
}
