package program

import (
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
