package program

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func readValue(line []byte) (float64, error) {
	numbers, err := valueLine{1}.read(line)
	if err != nil {
		return 0, err
	}
	return numbers[0], nil
}

func TestParseValue(t *testing.T) {
	for text, want := range map[string]float64{
		"1.5": 1.5, "  -2e3\t": -2000, "+.5": 0.5, "\ufeff7": 7, "1.5D-03": 1.5e-3, "1.d0": 1, "0.25-100": 0.25e-100,
		"1e999": math.Inf(1), "-Infinity": math.Inf(-1),
		"NaN": math.NaN(), "-nan": math.NaN(), "-nan(ind)": math.NaN(), "NA": math.NaN(), "1.#QNAN0": math.NaN(),
	} {
		if got, err := readValue([]byte(text)); err != nil || got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "f = 1", "1 2", "1,5", "2024-001", "1.5 s", "*****", strings.Repeat("1", maxValueLine+1)} {
		if got, err := readValue([]byte(text)); err == nil {
			t.Errorf("%.20q was read as %v", text, got)
		}
	}
}

func TestLinesOfManyNumbers(t *testing.T) {
	for _, text := range []string{
		"1.5 -2 3e3", "1.5,-2,3e3", " 1.5,  -2,\t3D3,", "1.5\t-2\t3000", "[1.5, -2, 3000.0]", "[ 1.5e+00 -2.0e+00  3.0e+03]", "(1.5, -2, 3e3)",
	} {
		if got, err := (valueLine{AnyCount}).read([]byte(text)); err != nil || !slices.Equal(got, []float64{1.5, -2, 3000}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"1,5 -2,25 3": "decimal commas", "1,5;2,5": `"5;2"`, "1,,2": "empty", " 3. 4.]": "broken over", "[1 2 ... 9]": `"..."`,
		"r: 1 2": `"r:"`, "nan": "NaN", "[]": "no number",
	} {
		if got, err := (valueLine{AnyCount}).read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestArgumentsAreNeverTakenForOptions(t *testing.T) {
	negativeNumber := regexp.MustCompile(`^-\d+$|^-\d*\.\d+$`) // what Python's argparse allows
	for _, v := range []float64{-3e-5, -1e21, -5e-324, -math.MaxFloat64, -1.0 / 3e9, -2} {
		word := formatArgument(v)
		if back, _ := strconv.ParseFloat(word, 64); back != v || !negativeNumber.MatchString(word) {
			t.Errorf("%v is passed as %s", v, word)
		}
	}
}

func FuzzValueLine(f *testing.F) {
	f.Add("[1.5, -2D3 nan]", 0.1, -3e-5)
	f.Fuzz(func(t *testing.T, text string, a, b float64) {
		line := valueLine{AnyCount}
		if numbers, err := line.read([]byte(text)); err == nil && len(numbers) == 0 {
			t.Errorf("%q gave neither numbers nor an error", text)
		}
		if got, err := line.read([]byte(formatLine([]float64{a, b}))); !math.IsNaN(a+b) && !slices.Equal(got, []float64{a, b}) {
			t.Errorf("got %v, %v; want %v %v", got, err, a, b)
		}
	})
}

func TestQuote(t *testing.T) {
	if got, want := Quote([]string{"./a.py", "", "it's", "a b", "-1e-3"}), `./a.py '' 'it'\''s' 'a b' -1e-3`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// FuzzOutput holds that the value after any log is read exactly, however the
// output is cut into writes.
func FuzzOutput(f *testing.F) {
	f.Add("banner\r\n1.5D-03\n\n", uint8(3), 0.1)
	f.Add("\x1b[1m50%\r-nan(ind)", uint8(0), -1e-300)
	f.Fuzz(func(t *testing.T, log string, chunk uint8, value float64) {
		var tail Tail
		got, err := 0.0, error(nil)
		lines := lineWriter{emit: func(line []byte) { got, err = readValue(line) }, limit: maxValueLine}
		for piece := range slices.Chunk([]byte(log+"\n"+formatArgument(value)+"\r\n \n"), int(chunk)+1) {
			_, _ = lines.Write(piece)
			_, _ = tail.Write(piece)
		}
		lines.flush()
		if err != nil || got != value && !math.IsNaN(value) {
			t.Errorf("got %v, %v; want %v", got, err, value)
		}
		if text := tail.String(); len(text) > 3*tailBytes || strings.ContainsAny(text, "\x1b\r\x00") {
			t.Errorf("the tail is %q", text)
		}
	})
}

// FuzzPlaces holds that a command which is accepted passes on every variable.
func FuzzPlaces(f *testing.F) {
	f.Add("--m={mass} ${k} {k}", "mass", "k")
	f.Add("BEGIN{print} {Mas}", "mass", "k")
	f.Fuzz(func(t *testing.T, arguments, first, second string) {
		config := Config{Command: append([]string{"run"}, strings.Split(arguments, " ")...), Names: []string{first, second}}
		places, err := findPlaces(config)
		if err != nil || first == second { // equal names are refused before this
			return
		}
		command := strings.Join((&Program{config: config, places: places}).commandAt([]float64{1.25, -7.5}), " ")
		if !strings.Contains(command, "1.25") || !strings.Contains(command, "-7.5") {
			t.Errorf("the command is %q", command)
		}
		if placed := PlacedArguments(config.Command, config.Names); (placed == nil) != (places == nil) {
			t.Errorf("the places are %v, but a cheap model would get %q", places, placed)
		}
	})
}

// FuzzNomadOutput holds that an answer has as many numbers as were asked for.
func FuzzNomadOutput(f *testing.F) {
	f.Add("banner\n1 2\n3.5\n", uint8(2))
	f.Add("1\n2\n-3e0\n", uint8(4))
	f.Fuzz(func(t *testing.T, text string, kind uint8) {
		count := int(kind%5) + AnyCount
		p := &Program{config: Config{Count: count}, line: valueLine{cmp.Or(count, 1)}}
		output := nomadOutput{line: p.line}
		lines := lineWriter{emit: output.add, limit: p.line.limit()}
		_, _ = lines.Write([]byte(text))
		lines.flush()
		if numbers, err := p.readNomad(&output, []float64{1, 2}); err == nil && (len(numbers) == 0 || count != AnyCount && len(numbers) != p.line.count) {
			t.Errorf("for the count %d, got %v", count, numbers)
		}
	})
}
