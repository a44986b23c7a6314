package spec

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A Value is what a key holds. Its errors say what to write instead.
type Value interface {
	Set(text string) error
	String() string
	// Type is the word for the value in help.
	Type() string
}

// A listValue can also be written as a list of items.
type listValue interface{ setList(items []string) error }

type text string

func (v *text) Type() string       { return "string" }
func (v *text) String() string     { return string(*v) }
func (v *text) Set(s string) error { *v = text(s); return nil }

type truth bool

func (v *truth) Type() string   { return "bool" }
func (v *truth) String() string { return strconv.FormatBool(bool(*v)) }

func (v *truth) Set(s string) error {
	switch strings.ToLower(s) {
	case "true", "t", "1", "yes", "on":
		*v = true
	case "false", "f", "0", "no", "off":
		*v = false
	default:
		return errors.New("write true or false")
	}
	return nil
}

type number float64

func (v *number) Type() string   { return "number" }
func (v *number) String() string { return strconv.FormatFloat(float64(*v), 'g', -1, 64) }

func (v *number) Set(s string) error {
	parsed, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil {
		return errors.New("write a number such as 0.5 or 1e-3")
	}
	*v = number(parsed)
	return nil
}

// count is a whole number, which may be written as 1e4.
type count int

func (v *count) Type() string   { return "count" }
func (v *count) String() string { return strconv.Itoa(int(*v)) }

func (v *count) Set(s string) error {
	parsed, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || parsed != math.Trunc(parsed) || math.Abs(parsed) > math.MaxInt32 {
		return errors.New("write a whole number, 2e9 at most")
	}
	*v = count(parsed)
	return nil
}

type seed uint64

func (v *seed) Type() string   { return "uint" }
func (v *seed) String() string { return strconv.FormatUint(uint64(*v), 10) }

func (v *seed) Set(s string) error {
	parsed, err := strconv.ParseUint(s, 0, 64)
	if err != nil {
		return errors.New("write a whole number, 0 or more")
	}
	*v = seed(parsed)
	return nil
}

// Duration is positive, and in seconds unless it has a unit.
type Duration time.Duration

// Type implements [Value].
func (v *Duration) Type() string { return "time" }

func (v *Duration) String() string {
	if *v == 0 {
		return ""
	}
	return time.Duration(*v).String()
}

// Set implements [Value].
func (v *Duration) Set(s string) error {
	parsed, err := time.ParseDuration(strings.ToLower(s))
	if err != nil && strings.Trim(s, "+0123456789.") == "" {
		parsed, err = time.ParseDuration(s + "s")
	}
	if err != nil || parsed <= 0 {
		return errors.New("write a positive time such as 90s, 15m or 2h30m")
	}
	*v = Duration(parsed)
	return nil
}

// numbers is a list, separated by commas or spaces.
type numbers []float64

func (v *numbers) Type() string   { return "numbers" }
func (v *numbers) String() string { return strings.Trim(fmt.Sprint([]float64(*v)), "[]") }

func (v *numbers) Set(s string) error {
	var items []string
	for piece := range strings.SplitSeq(strings.Trim(s, "[]() \t\r\n"), ",") {
		if strings.TrimSpace(piece) == "" {
			return errors.New("an entry is empty; write numbers such as 1,-2.5,inf")
		}
		items = append(items, strings.Fields(piece)...)
	}
	return v.setList(items)
}

func (v *numbers) setList(items []string) error {
	*v = make(numbers, len(items))
	for i, item := range items {
		if (*number)(&(*v)[i]).Set(item) != nil {
			return fmt.Errorf("%q is not a number; write numbers such as 1,-2.5,inf", item)
		}
	}
	return nil
}

// words is a list, separated by commas.
type words []string

func (v *words) Type() string       { return "words" }
func (v *words) String() string     { return strings.Join(*v, ",") }
func (v *words) Set(s string) error { return v.setList(strings.Split(s, ",")) }

func (v *words) setList(items []string) error {
	*v = make(words, len(items))
	for i, item := range items {
		if (*v)[i] = strings.TrimSpace(item); (*v)[i] == "" {
			return errors.New("an entry is empty")
		}
	}
	return nil
}

// command is a program's path, or as a list its words.
type command []string

func (v *command) Type() string   { return "path" }
func (v *command) String() string { return strings.Join(*v, " ") }

func (v *command) Set(path string) error {
	if *v = nil; path != "" {
		*v = command{path}
	}
	return nil
}

func (v *command) setList(words []string) error { *v = words; return nil }

// pairs are settings written as KEY=VALUE, which add up.
type pairs []string

// Type tells the shell's completion that the flag may be repeated.
func (v *pairs) Type() string       { return "stringArray" }
func (v *pairs) String() string     { return strings.Join(*v, " ") }
func (v *pairs) Set(s string) error { return v.setList([]string{s}) }

func (v *pairs) setList(items []string) error {
	*v = append(*v, items...)
	return nil
}
