package program

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The longest lines that are read, in bytes. Longer ones are log.
const (
	maxValueLine   = 4096
	maxOutputsLine = 32 << 20 // a million numbers with all their digits
)

// valueLine is the form of the line that holds a program's answer.
type valueLine struct {
	count int // or AnyCount
}

// misprint is the fault of a line that seems to hold an answer, in the wrong form.
type misprint struct{ error }

func (l valueLine) limit() int {
	if l.count == 1 {
		return maxValueLine
	}
	return maxOutputsLine
}

// wanted completes "print ...".
func (l valueLine) wanted() string {
	switch l.count {
	case 1:
		return "the value alone on a line, as in 1.5e-3"
	case AnyCount:
		return "the residuals alone on one line, as in 0.25 -1.5e-3 7"
	}
	return fmt.Sprintf("the %d outputs alone on one line, with spaces between them", l.count)
}

// read returns the numbers of a line, if they are an answer.
func (l valueLine) read(line []byte) ([]float64, error) {
	numbers, err := l.numbers(line)
	if err != nil {
		return nil, err
	}
	return numbers, l.check(numbers)
}

func (l valueLine) check(numbers []float64) error {
	switch first := numbers[0]; {
	case len(numbers) == l.count:
		return nil
	case len(numbers) == 1 && (math.IsNaN(first) || math.IsInf(first, 0)):
		return fmt.Errorf("it printed %v", first) // one NaN stands for a whole line of them
	case l.count == AnyCount:
		return nil
	case l.count == 1:
		return misprint{fmt.Errorf("its line holds %d numbers; print %s (with a decimal point), "+
			"or say what they are with --residuals or --outputs", len(numbers), l.wanted())}
	}
	return misprint{fmt.Errorf("%d outputs are named, and its line holds %d; print %s", l.count, len(numbers), l.wanted())}
}

var (
	// A labelled answer is a few words, the numbers, and perhaps a unit.
	labelled  = regexp.MustCompile(`^(?:[^\s\d]\S*\s+){0,4}\S*\d(?:\S*\s+\S*\d)*\S*(?:\s+\S+)?$`)
	complaint = regexp.MustCompile(`(?i)error\b.*[a-z]|fail|diverg|invalid|infeasib|warning|unstable|abort|cannot|\bnot?\b|\bbad\b|usage`)
	// In "1,5 2,25" the spaces separate, so the commas do not.
	decimalCommas = regexp.MustCompile(`^[^.]*\d,\d[^.]*$`)
	spaced        = regexp.MustCompile(`\d,?\s+[-+\d]`)
)

// numbers reads a line that holds one or more numbers and nothing else.
func (l valueLine) numbers(line []byte) ([]float64, error) {
	if len(line) > l.limit() {
		return nil, fmt.Errorf("its last line is longer than the limit of %d bytes", l.limit())
	}
	text := strings.TrimSpace(strings.TrimPrefix(string(line), "\ufeff"))
	if text == "" {
		return nil, errors.New("it printed nothing on stdout; print the value there, on the last line")
	}
	numbers, err := l.split(text)
	if err == nil {
		return numbers, nil
	}
	if l.count == 1 {
		err = fmt.Errorf("its last line, %.80q, is not a number; print %s", text, l.wanted())
	} else {
		err = fmt.Errorf("its last line, %.80q, %w; print %s", text, err, l.wanted())
	}
	if start := text[:min(len(text), 200)]; labelled.MatchString(start) && !complaint.MatchString(start) {
		return nil, misprint{err}
	}
	return nil, err
}

func (l valueLine) split(text string) (numbers []float64, err error) {
	if l.count != 1 {
		// Python, Julia and NumPy print a list in brackets.
		if ends := text[:1] + text[len(text)-1:]; ends == "[]" || ends == "()" {
			text = text[1 : len(text)-1]
		} else if strings.HasSuffix(text, "]") && !strings.Contains(text, "[") {
			return nil, errors.New("ends a list that is broken over several lines")
		}
		text = strings.TrimSuffix(strings.TrimSpace(text), ",")
	}
	if text == "" {
		return nil, errors.New("holds no number")
	}
	if decimalCommas.MatchString(text) && spaced.MatchString(text) {
		return nil, errors.New("seems to have decimal commas, where points are needed")
	}
	for piece := range strings.SplitSeq(text, ",") {
		before := len(numbers)
		for word := range strings.FieldsSeq(piece) {
			number, ok := parseNumber(word)
			if !ok {
				return nil, fmt.Errorf("holds %.40q, which is not a number", word)
			}
			numbers = append(numbers, number)
		}
		if len(numbers) == before {
			return nil, errors.New("has an empty place between its commas")
		}
	}
	return numbers, nil
}

var (
	// Fortran writes D for E, and drops the letter before three digits.
	fortranNumber = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))[dDqQ]([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$`)
	// C, R and Microsoft's runtime each have a way to write "not a number".
	notANumber = regexp.MustCompile(`(?i)^[+-]?(?:nan(?:\(\w*\))?|na|1\.#(?:ind|inf|qnan|snan)0*)$`)
)

func parseNumber(word string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(word, 64)
	if err != nil {
		value, err = strconv.ParseFloat(fortranNumber.ReplaceAllString(word, "${1}${3}e${2}${4}"), 64)
	}
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return value, true
	}
	return math.NaN(), notANumber.MatchString(word)
}
