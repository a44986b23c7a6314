package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/nullable"
)

const (
	// serveVersion changes only if an old client would break.
	serveVersion = 1
	maxRequest   = 64 << 20 // bytes
)

// A request is a line from the client. docs/serve.md describes it.
type request struct {
	Op string `json:"op"`

	Version int             `json:"version"`
	Run     json.RawMessage `json:"run"`
	Name    string          `json:"name"`
	Cheap   bool            `json:"cheap"`

	ID      int         `json:"id"`
	F       toldNumbers `json:"f"`
	Outputs toldNumbers `json:"outputs"`
	Error   string      `json:"error"`
}

// A reply is the one line that answers a request.
type reply struct {
	Version   int            `json:"version,omitempty"`
	Ask       []askedPoint   `json:"ask,omitzero"`
	Iteration int            `json:"iteration,omitempty"`
	Best      *bestPoint     `json:"best,omitempty"`
	Result    *outcomeObject `json:"result,omitempty"`
	Error     string         `json:"error,omitempty"`

	First   []float64 `json:"first,omitempty"`
	Outputs string    `json:"outputs,omitempty"`
}

type askedPoint struct {
	ID    int       `json:"id"`
	X     []float64 `json:"x"`
	Cheap bool      `json:"cheap,omitempty"`
}

type bestPoint struct {
	X         []float64        `json:"x"`
	F         nullable.Number  `json:"f"`
	Violation *nullable.Number `json:"violation,omitempty"`
}

// toldNumbers is a list, or one number alone as R and MATLAB write a list of one.
// A null is NaN.
type toldNumbers []float64

func (v *toldNumbers) UnmarshalJSON(data []byte) error {
	if data[0] != '[' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	if json.Unmarshal(data, (*nullable.Numbers)(v)) != nil || len(*v) == 0 {
		return errors.New(`"f" must be a number, and "outputs" a list of numbers, with null for one that is not finite`)
	}
	return nil
}

func parseRequest(line []byte) (r request, err error) {
	if len(line) > maxRequest {
		return r, fmt.Errorf("the line is longer than the limit of %d MiB", maxRequest>>20)
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&r)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case errors.As(err, new(*json.SyntaxError)) || errors.Is(err, io.ErrUnexpectedEOF):
		return r, fmt.Errorf("the line is not JSON (%w); write one object on each line, with null for NaN and infinities", err)
	case isMistyped && mistyped.Field != "":
		return r, fmt.Errorf("%q must be a single %s, not this %s", mistyped.Field, mistyped.Type, mistyped.Value)
	case isMistyped:
		return r, errors.New(`the line must be an object, such as {"op": "finish"}`)
	case err != nil:
		return r, errors.New(strings.TrimPrefix(err.Error(), "json: "))
	case int(decoder.InputOffset()) < len(line):
		return r, errors.New("the line goes on after its object; write one object on each line")
	}
	return r, nil
}

// readLine returns the next line that is not blank, cut to just over maxRequest
// bytes, or nil at the end of the input.
func readLine(input *bufio.Reader) (line []byte) {
	for err := error(nil); len(line) == 0; {
		if err != nil {
			return nil
		}
		for more := true; more; more = errors.Is(err, bufio.ErrBufferFull) {
			var piece []byte
			if piece, err = input.ReadSlice('\n'); len(line) <= maxRequest {
				line = append(line, piece...)
			}
		}
		if len(line) <= maxRequest {
			line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		}
	}
	return line
}
