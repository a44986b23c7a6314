package journal

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

const fixture = "testdata/version1.jsonl"

func fixtureProblem() Header {
	return Header{Objective: "python3 simulate.py", X0: []float64{1, 2}, Lower: Bounds([]float64{0, math.Inf(-1)})}
}

func readFile(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestVersion1Opens(t *testing.T) {
	contents, err := Read(fixture)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(evaluations(contents))
	if got != "[[1 2] [2 2] [0 2] [2.5 -0.1]] [3.5 1e-07 NaN -4]" || contents.Diverged != 3 || contents.Header.difference(fixtureProblem()) != "" {
		t.Errorf("got %s from %+v", got, contents)
	}
}

func TestAnyLineEndingOpens(t *testing.T) {
	journal := readFile(t, "testdata/version1.jsonl")
	want, err := parse(strings.NewReader(journal))
	if err != nil {
		t.Fatal(err)
	}
	for _, ending := range []string{"\r\n", "\r"} {
		text := strings.ReplaceAll(journal, "\n", ending)
		got, err := parse(iotest.OneByteReader(strings.NewReader(text)))
		if err != nil || len(got.Records) != len(want.Records) || got.size != int64(len(text)) {
			t.Errorf("%q: read %+v, error %v", ending, got, err)
		}
	}
}

func TestAJournalCutAnywhereKeepsItsWholeRecords(t *testing.T) {
	whole := readFile(t, fixture)
	for size := range len(whole) + 1 {
		if size%7 != 0 && !strings.ContainsAny(whole[max(size-1, 0):size], "}\n") {
			continue
		}
		path := writeFile(t, whole[:size])
		w, err := Open(path, fixtureProblem())
		if err != nil {
			t.Fatalf("cut at %d: %v", size, err)
		}
		if err := w.Append(Record{Evaluation: 9, X: []float64{0.1, 0.2}, Error: "<\n\xff"}); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		if contents, err := Read(path); err != nil || len(contents.Records) != 1+strings.Count(whole[:size], "5}") {
			t.Fatalf("cut at %d: %+v, %v", size, contents, err)
		}
	}
}

func TestARefusedFileIsLeftWhole(t *testing.T) {
	journal := readFile(t, fixture)
	edited := func(old, replacement string) string { return strings.Replace(journal, old, replacement, 1) + `{"torn` }
	for _, test := range [][2]string{
		{"not a buplab journal", "my thesis"},
		{"not a buplab journal", `{"some":"json"}` + "\n"},
		{"not a buplab journal", strings.Repeat("x", maxLine+1)},
		{"needs a newer buplab", edited(`"version":1`, `"version":3`)},
		{"its objective is", edited("simulate", "other")},
		{"its x0 is [1 3]", edited("[1,2]", "[1,3]")},
		{"other bounds", edited("[0,null]", "[0,0]")},
		{"line 2: the record is damaged", edited("3.5", "3,5")},
		{"line 3: the record has 1 variables", edited("[0,2]", "[0]")},
		{"line 3: the record's point holds null", edited("[0,2]", "[0,null]")},
		{"evaluation 2 is recorded twice", edited(`"evaluation":3`, `"evaluation":2`)},
		{"line 3 is longer than the limit", edited("NaN", strings.Repeat("x", maxLine))},
	} {
		path := writeFile(t, test[1])
		if _, err := Open(path, fixtureProblem()); !strings.Contains(fmt.Sprint(err), test[0]) || readFile(t, path) != test[1] {
			t.Errorf("want the file whole and an error with %q, got %v", test[0], err)
		}
	}
}

func TestVariablesMayBeRenamedButNotMoved(t *testing.T) {
	path := writeFile(t, "")
	for _, test := range [][2]string{{"a,b", "<nil>"}, {"a,c", "<nil>"}, {"b,a", "in the order a, b"}, {"c,a", "in the order a, b"}} {
		w, err := Open(path, Header{X0: []float64{1, 1}, Names: strings.Split(test[0], ",")})
		if err == nil {
			err = w.Close()
		}
		if !strings.Contains(fmt.Sprint(err), test[1]) {
			t.Errorf("%s: got %v, want %s", test[0], err, test[1])
		}
	}
}

func TestAResultThatIsTooLongLeavesTheJournalReadable(t *testing.T) {
	path := writeFile(t, "")
	w, err := Open(path, fixtureProblem())
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close() //nolint:errcheck // every line is synced
	if err := w.Conclude(Result{Warnings: []string{strings.Repeat("x", maxLine)}}); !strings.Contains(fmt.Sprint(err), "limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
	if _, err := Read(path); err != nil {
		t.Error(err)
	}
}

func TestAJournalInUseCanOnlyBeRead(t *testing.T) {
	path := writeFile(t, readFile(t, fixture))
	first, err := Open(path, fixtureProblem())
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close() //nolint:errcheck // nothing written
	if _, err := Open(path, fixtureProblem()); !strings.Contains(fmt.Sprint(err), "another run is using it") {
		t.Errorf("got %v", err)
	}
	if _, err := Read(path); err != nil {
		t.Error(err)
	}
}

// FuzzJournal holds that what a writer would keep of a journal reads the same.
func FuzzJournal(f *testing.F) {
	f.Add([]byte(readFile(f, fixture)))
	f.Add([]byte(readFile(f, "testdata/version2.jsonl")))
	f.Fuzz(func(t *testing.T, data []byte) {
		contents, err := parse(bytes.NewReader(data))
		if err != nil {
			return
		}
		kept, err := parse(bytes.NewReader(data[:contents.size]))
		if err != nil || fmt.Sprint(evaluations(kept)) != fmt.Sprint(evaluations(contents)) {
			t.Fatalf("%+v became %+v, %v", contents, kept, err)
		}
		for _, record := range contents.Records {
			if len(record.X) != len(contents.Header.X0) {
				t.Fatalf("%+v under %+v", record, contents.Header)
			}
		}
	})
}

func TestADivergenceKeepsWhatWasAppendedBeforeIt(t *testing.T) {
	w, err := Open(writeFile(t, readFile(t, fixture)), fixtureProblem())
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Append(Record{Evaluation: 5, X: []float64{7, 8}, F: new(9.0)}), w.MarkDiverged(6), w.Close()); err != nil {
		t.Fatal(err)
	}
	if len(w.Records) != 5 || w.Diverged != 5 || w.Records[4].Value() != 9 {
		t.Errorf("the warm start is %d of %+v", w.Diverged, w.Records)
	}
}

func evaluations(c *Contents) (points [][]float64, values []float64) {
	warm, _ := c.warmStart(Shape{})
	return warm.Points, warm.Values
}
