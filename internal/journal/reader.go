package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/buplab/buplab/internal/nullable"
)

// ErrNotJournal is the error for a file of some other kind.
var ErrNotJournal = errors.New("this is not a buplab journal")

// Contents is what a journal holds.
type Contents struct {
	Header Header
	// Records are in the order of their evaluation.
	Records []Record
	// Diverged counts the records from before the last divergence.
	Diverged int
	// Result is how the last run ended, or nil if records follow that.
	Result *Result

	size         int64 // of the lines that are whole
	needsNewline bool
}

// Read returns the contents of a journal, which may be in use. It leaves out a
// last line that is torn.
func Read(path string) (*Contents, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	contents, err := parse(file)
	if err == nil && contents.size == 0 {
		err = ErrNotJournal
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return contents, nil
}

// parse gives contents of size zero for a journal that has no whole header yet.
func parse(r io.Reader) (*Contents, error) {
	c := &Contents{}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLine)
	scanner.Split(linesWithEnds)
	number := 1
	for ; scanner.Scan(); number++ {
		line := scanner.Bytes()
		unended := !bytes.ContainsAny(line, "\r\n")
		text := bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if unended && !json.Valid(text) && (c.Header.Format != "" || beginsJournal(text)) {
			continue // torn
		}
		if err := c.addLine(text); errors.Is(err, ErrNotJournal) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		c.size, c.needsNewline = c.size+int64(len(line)), unended
	}
	switch err := scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong) && c.Header.Format == "":
		return nil, ErrNotJournal
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("line %d is longer than the limit of %d MiB", number, maxLine>>20)
	case err != nil:
		return nil, err
	case c.Header.Format == "":
		return &Contents{}, nil
	}
	return c, c.sortSegment()
}

// linesWithEnds also ends a line at a lone CR. Otherwise a journal saved with
// those would pass for one torn line, and be overwritten.
func linesWithEnds(data []byte, atEOF bool) (advance int, line []byte, err error) {
	advance = bytes.IndexAny(data, "\r\n") + 1
	switch {
	case advance > 0 && bytes.HasPrefix(data[advance-1:], []byte("\r\n")):
		advance++
	case advance == 0 && atEOF && len(data) > 0:
		advance = len(data)
	case advance == 0, advance == len(data) && data[advance-1] == '\r' && !atEOF:
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

func beginsJournal(text []byte) bool {
	n := min(len(text), len(signature))
	return string(text[:n]) == signature[:n]
}

func (c *Contents) addLine(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	if c.Header.Format == "" {
		return c.setHeader(text)
	}
	var line struct {
		Record
		marker
		X      nullable.Numbers `json:"x"`
		Result *Result          `json:"result"`
	}
	switch err := json.Unmarshal(text, &line); {
	case err != nil:
		return fmt.Errorf("the record is damaged (%w); mend or delete the line", err)
	case line.Result != nil:
		c.Result = line.Result
		return nil
	case line.DivergedAt > 0:
		err = c.sortSegment()
		c.Diverged = len(c.Records)
		return err
	case line.Evaluation < 1:
		return errors.New("the record has no evaluation number; mend or delete the line")
	case len(line.X) != len(c.Header.X0):
		return fmt.Errorf("the record has %d variables, but the journal has %d", len(line.X), len(c.Header.X0))
	case slices.ContainsFunc(line.X, math.IsNaN):
		return errors.New("the record's point holds null; mend or delete the line")
	}
	line.Record.X = line.X
	c.Records, c.Result = append(c.Records, line.Record), nil
	return nil
}

func (c *Contents) setHeader(text []byte) error {
	var h Header
	err := json.Unmarshal(text, &h)
	switch {
	case h.Format != format:
		return ErrNotJournal
	case h.Version > formatVersion:
		return fmt.Errorf("the journal has format version %d, which needs a newer buplab", h.Version)
	case err != nil || h.Version < 1 || len(h.X0) == 0:
		return errors.New("the journal's header is damaged")
	}
	if len(h.Outputs) == 0 {
		h.Outputs = nil
	}
	c.Header = h
	return nil
}

// sortSegment orders the records since the last divergence.
func (c *Contents) sortSegment() error {
	segment := c.Records[c.Diverged:]
	slices.SortStableFunc(segment, func(a, b Record) int { return a.Evaluation - b.Evaluation })
	for i := 1; i < len(segment); i++ {
		if segment[i].Evaluation == segment[i-1].Evaluation {
			return fmt.Errorf("evaluation %d is recorded twice; delete one of its lines", segment[i].Evaluation)
		}
	}
	return nil
}
