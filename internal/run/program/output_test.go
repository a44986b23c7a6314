package program

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestParseValue(t *testing.T) {
	for text, want := range map[string]float64{
		"1.5": 1.5, "  -2e3\t": -2000, "+.5": 0.5, "\ufeff7": 7, "1.5D-03": 1.5e-3, "1.d0": 1, "0.25-100": 0.25e-100,
		"1e999": math.Inf(1), "-Infinity": math.Inf(-1),
		"NaN": math.NaN(), "-nan": math.NaN(), "-nan(ind)": math.NaN(), "NA": math.NaN(), "1.#QNAN0": math.NaN(),
	} {
		if got, err := parseValue([]byte(text)); err != nil || got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "f = 1", "1 2", "1,5", "2024-001", "1.5 s", "*****", strings.Repeat("1", maxLine+1)} {
		if got, err := parseValue([]byte(text)); err == nil {
			t.Errorf("%.20q was read as %v", text, got)
		}
	}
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
		lines := lineWriter{emit: func(line []byte) { got, err = parseValue(line) }}
		for piece := range slices.Chunk([]byte(log+"\n"+formatPoint([]float64{value})[0]+"\r\n \n"), int(chunk)+1) {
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
