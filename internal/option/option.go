// Package option reads and sets the fields of a method or part by name, so that
// Go, flags and sweep files share one spelling and one check.
//
// A field is an option if it has an option tag:
//
//	Decay float64 `option:"decay" range:"[0,inf)" help:"how fast precision falls"`
//	Mode  string  `option:"mode" choices:"hard,soft" help:"..."`
//
// Fields are bool, int, float64 or string. Embedded structs count.
package option

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Info describes one option.
type Info struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Help  string `json:"help"`
}

type field struct {
	key   string
	tag   reflect.StructTag
	value reflect.Value
}

func fields(target any) []field {
	value := reflect.ValueOf(target)
	if value.Kind() != reflect.Pointer || value.Elem().Kind() != reflect.Struct {
		return nil
	}
	var found []field
	for _, f := range reflect.VisibleFields(value.Elem().Type()) {
		if key := f.Tag.Get("option"); key != "" {
			found = append(found, field{key, f.Tag, value.Elem().FieldByIndex(f.Index)})
		}
	}
	return found
}

// List describes the options of target, a pointer to a struct.
func List(target any) []Info {
	var infos []Info
	for _, f := range fields(target) {
		help := f.tag.Get("help")
		if choices := f.tag.Get("choices"); choices != "" {
			help += " (" + strings.ReplaceAll(choices, ",", ", ") + ")"
		}
		infos = append(infos, Info{f.key, fmt.Sprint(f.value.Interface()), help})
	}
	return infos
}

// Set parses text into the option key of target. Letter case does not matter.
func Set(target any, key, text string) error {
	var keys []string
	for _, f := range fields(target) {
		if strings.EqualFold(f.key, key) {
			if err := f.parse(strings.TrimSpace(text)); err != nil {
				return err
			}
			return f.check()
		}
		keys = append(keys, f.key)
	}
	if len(keys) == 0 {
		return fmt.Errorf("unknown option %q: it has no options", key)
	}
	return Unknown("option", key, keys)
}

// Validate checks each option of target against its range or choices.
func Validate(target any) error {
	for _, f := range fields(target) {
		if err := f.check(); err != nil {
			return err
		}
	}
	return nil
}

func (f field) parse(text string) error {
	switch f.value.Kind() {
	case reflect.Bool:
		lower := strings.ToLower(text)
		on := slices.Contains([]string{"true", "yes", "on", "1"}, lower)
		if !on && !slices.Contains([]string{"false", "no", "off", "0"}, lower) {
			return fmt.Errorf("option %s must be true or false, not %q", f.key, text)
		}
		f.value.SetBool(on)
	case reflect.Int:
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
			return fmt.Errorf("option %s must be a whole number, not %q", f.key, text)
		}
		f.value.SetInt(int64(number))
	case reflect.Float64:
		number, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return fmt.Errorf("option %s must be a number such as 0.5 or 1e-3, not %q", f.key, text)
		}
		f.value.SetFloat(number)
	default:
		for _, choice := range f.choices() {
			if strings.EqualFold(choice, text) {
				text = choice
			}
		}
		f.value.SetString(text)
	}
	return nil
}

func (f field) choices() []string {
	return strings.FieldsFunc(f.tag.Get("choices"), func(r rune) bool { return r == ',' })
}

func (f field) check() error {
	var number float64
	switch f.value.Kind() {
	case reflect.Int:
		number = float64(f.value.Int())
	case reflect.Float64:
		number = f.value.Float()
	default:
		if choices := f.choices(); len(choices) > 0 && !slices.Contains(choices, f.value.String()) {
			return Unknown(f.key, f.value.String(), choices)
		}
		return nil
	}
	interval := f.tag.Get("range")
	if interval == "" {
		interval = "(-inf,inf)"
	}
	if !contains(interval, number) {
		return fmt.Errorf("option %s must lie in %s, not %v", f.key, interval, number)
	}
	return nil
}

// contains reports whether an interval such as "(0,1]" holds x.
func contains(interval string, x float64) bool {
	lowText, highText, _ := strings.Cut(interval[1:len(interval)-1], ",")
	low, _ := strconv.ParseFloat(lowText, 64)
	high, _ := strconv.ParseFloat(highText, 64)
	return (x > low || x == low && interval[0] == '[') && (x < high || x == high && strings.HasSuffix(interval, "]"))
}

// DimValidator is a method or part with options that suit only some numbers of
// variables. It is asked before the first evaluation.
type DimValidator interface {
	ValidateDim(n int) error
}
