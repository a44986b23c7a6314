package journal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/textfile"
)

const maxWarmStartBytes = 256 << 20

// The roles of outputs that a reader of a warm start must tell apart.
const (
	roleValue    = "f"
	roleResidual = "r"
	roleSkip     = "skip"
)

// Shape is what is known of the run that a warm start is for.
type Shape struct {
	// Variables is their number, or 0 if the file is to say.
	Variables int
	// Names and Outputs are as in a [Header].
	Names, Outputs []string
}

// Roles turns the roles of a run's outputs into a shape's. None means any number of residuals.
func Roles[Role ~string](roles []Role) []string {
	if len(roles) == 0 {
		return []string{AnyResiduals}
	}
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = string(role)
	}
	return names
}

func (s Shape) anyResiduals() bool { return slices.Equal(s.Outputs, []string{AnyResiduals}) }

// value is the output f, or else the sum of the squared residuals.
func (s Shape) value(outputs []float64) (sum float64) {
	if s.Outputs == nil || math.IsNaN(outputs[0]) {
		return outputs[0]
	}
	for i, v := range outputs {
		switch {
		case s.anyResiduals() || s.Outputs[i] == roleResidual:
			sum += v * v
		case s.Outputs[i] == roleValue:
			return v
		}
	}
	return sum
}

// WarmStart is the evaluations in a file.
type WarmStart struct {
	Points [][]float64
	// Values holds NaN for a failed evaluation.
	Values []float64
	// Outputs holds all the numbers of each point if the shape has outputs, or a
	// lone NaN where it failed.
	Outputs [][]float64
	// Reading says which column of a table was taken for what. It is empty for a journal.
	Reading string
}

func (w *WarmStart) add(x []float64, value float64, outputs []float64, shape Shape) {
	w.Points, w.Values = append(w.Points, x), append(w.Values, value)
	if shape.Outputs != nil {
		w.Outputs = append(w.Outputs, outputs)
	}
}

// ReadEvaluations returns the points and values in a journal or a CSV file.
// The value of a failed evaluation is NaN.
func ReadEvaluations(path string) (points [][]float64, values []float64, err error) {
	warm, err := ReadWarmStart(path, Shape{})
	return warm.Points, warm.Values, err
}

// ReadWarmStart reads a journal or a CSV file for a run of the given shape.
func ReadWarmStart(path string, shape Shape) (WarmStart, error) {
	var warm WarmStart
	text, err := textfile.Read(path, maxWarmStartBytes)
	if err == nil {
		warm, err = parseWarmStart(string(text), shape)
	} else if contents, journalErr := Read(path); journalErr == nil {
		// A journal may be larger, or torn in the middle of a character.
		warm, err = contents.warmStart(shape)
	} else {
		return WarmStart{}, err
	}
	if err == nil && len(warm.Points) == 0 {
		err = errors.New("it holds no evaluations; each row needs the variables and then the value")
	}
	if err != nil {
		return WarmStart{}, fmt.Errorf("%s: %w", path, err)
	}
	if n := len(warm.Points[0]); shape.Variables > 0 && n != shape.Variables {
		return WarmStart{}, fmt.Errorf("%s has %d variables, but x0 has %d; in a CSV file with other columns, %s", path, n, shape.Variables, howToName)
	}
	return warm, nil
}

func parseWarmStart(text string, shape Shape) (WarmStart, error) {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return parseTable(text, shape)
	}
	contents, err := parse(strings.NewReader(text))
	if err != nil {
		return WarmStart{}, err
	}
	return contents.warmStart(shape)
}

func (c *Contents) warmStart(shape Shape) (WarmStart, error) {
	order, err := c.Header.order(shape.Names)
	if err != nil {
		return WarmStart{}, err
	}
	if shape.Outputs != nil && !sameOutputs(shape.Outputs, c.Header.Outputs) {
		return WarmStart{}, fmt.Errorf("the journal's evaluations give %s, but this run needs %s",
			describeOutputs(c.Header.Outputs), describeOutputs(shape.Outputs))
	}
	var warm WarmStart
	for _, record := range c.Records {
		x := make([]float64, len(order))
		for i, from := range order {
			x[i] = record.X[from]
		}
		outputs := []float64{record.Value()}
		if record.F != nil && record.Outputs != nil {
			outputs = record.Outputs
		}
		warm.add(x, record.Value(), outputs, shape)
	}
	return warm, nil
}

// order returns the place in the journal's points of each variable of a run.
func (h Header) order(names []string) ([]int, error) {
	order := upTo(len(h.X0))
	if len(names) != len(order) || len(h.Names) != len(order) {
		return order, nil
	}
	for i, name := range names {
		if order[i] = slices.Index(h.Names, name); order[i] < 0 {
			return nil, fmt.Errorf("the journal has no variable %q; it has %s", name, list(h.Names))
		}
	}
	return order, nil
}

func sameOutputs(run, stored []string) bool {
	if stored == nil {
		stored = []string{roleValue}
	}
	onlyResiduals := func(roles []string) bool {
		return !slices.ContainsFunc(roles, func(role string) bool { return role != roleResidual && role != AnyResiduals })
	}
	// The driver counts residuals.
	return slices.Equal(run, stored) || onlyResiduals(run) && onlyResiduals(stored)
}

func describeOutputs(roles []string) string {
	switch {
	case roles == nil:
		return "a value alone"
	case roles[0] == AnyResiduals:
		return "residuals"
	}
	return "the outputs " + list(roles)
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// list joins names, and leaves out the middle of many.
func list(names []string) string {
	if len(names) > 12 {
		return fmt.Sprintf("%s, … %s (%d in all)", list(names[:3]), names[len(names)-1], len(names))
	}
	return strings.Join(names, ", ")
}
