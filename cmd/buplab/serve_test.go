package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab"
)

// A client talks to a server in this process.
type client struct {
	t     *testing.T
	in    *io.PipeWriter
	lines *bufio.Scanner
}

func newClient(t *testing.T) *client {
	fromClient, toServer := io.Pipe()
	fromServer, toClient := io.Pipe()
	go func() { toClient.CloseWithError(serve(t.Context(), fromClient, toClient, io.Discard)) }()
	t.Cleanup(func() { _, _ = toServer.Close(), fromServer.Close() })
	return &client{t, toServer, bufio.NewScanner(fromServer)}
}

func (c *client) read() (r reply) {
	c.t.Helper()
	if !c.lines.Scan() || json.Unmarshal(c.lines.Bytes(), &r) != nil {
		c.t.Fatalf("no reply: %q, %v", c.lines.Text(), c.lines.Err())
	}
	return r
}

func (c *client) say(format string, args ...any) reply {
	c.t.Helper()
	fmt.Fprintf(c.in, format+"\r\n", args...)
	return c.read()
}

func valley(x []float64) (float64, error) {
	return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]), nil
}

// solve answers the newest point first, and calls between before each answer.
func (c *client) solve(r reply, between func(id int)) *outcomeObject {
	for open := r.Ask; r.Result == nil; open = append(open[:len(open)-1], r.Ask...) {
		if r.Error != "" {
			c.t.Fatal(r.Error)
		}
		point := open[len(open)-1]
		between(point.ID)
		f, _ := valley(point.X)
		r = c.say(`{"op": "tell", "id": %d, "f": %v}`, point.ID, f)
	}
	return r.Result
}

func TestServeMakesTheLibrarysRun(t *testing.T) {
	c := newClient(t)
	for _, workers := range []int{1, 3} {
		want, err := buplab.Minimize(t.Context(), valley, []float64{-1.2, 1}, buplab.WithWorkers(workers), buplab.WithSeed(7),
			buplab.WithBounds(nil, []float64{0.5, 1e300}))
		got := c.solve(c.say(`{"op": "start", "version": 1, "run": {"x0": [-1.2, 1], "upper": [0.5, 1e300], "seed": 7, "workers": %d,`+
			`"names": ["a", "b"], "budget": null}}`, workers), func(int) {})
		if err != nil || !slices.Equal(got.X, want.X) || got.Evaluations != want.Evaluations || !slices.Equal(got.AtBounds, []string{"a"}) {
			t.Errorf("with %d workers: got %+v, want %+v, %v", workers, got, want, err)
		}
	}
}

func TestAMalformedLineLosesNothing(t *testing.T) {
	const start = `{"op": "start", "version": 1, "run": {"x0": [-1.2, 1], "lower": [null, -5], "budget": 12}}`
	c := newClient(t)
	want := c.solve(c.say(start), func(int) {})
	refuses := func(lines map[string]string, id int) {
		for line, cause := range lines {
			if r := c.say("%s", strings.ReplaceAll(line, "ID", fmt.Sprint(id))); !strings.Contains(r.Error, cause) {
				t.Errorf("%s: got %+v, want an error with %q", line, r, cause)
			}
		}
	}
	refuses(map[string]string{
		`{"op": "tell", "id": 1, "f": 1}`:                                 "no run is under way",
		`{"op": "start", "version": 2, "run": {"x0": 1}}`:                 `speaks "version": 1`,
		`{"op": "start", "version": 1}`:                                   `"run" must be an object`,
		`{"op": "start", "version": 1, "run": {"x0": [1, null]}}`:         "x0: an entry is null",
		`{"op": "start", "version": 1, "run": {"x0": 1, "maxfev": 3}}`:    "use budget",
		`{"op": "start", "version": 1, "run": {"x0": 1, "radius": 0}}`:    "radius must be positive",
		`{"op": "start", "version": 1, "run": {"protocol": "stream"}}`:    "only for buplab minimize",
		`{"op": "start", "version": 1, "run": {"x0": 1, "journal": "/"}}`: "journal",

		`{"op": "start", "version": 1, "run": {"x0": [1, 2], "linear": {"coefficients": [1, null], "upper": 4}}}`: "linear: a coefficient is null",
	}, 0)
	got := c.solve(c.say(start), func(id int) {
		refuses(map[string]string{
			`{"op": "tell", "id": ID, "f": NaN}`: "null for NaN", `{"op": "tell", "id": ID`: "not JSON", `[1]`: "must be an object",
			`{"op": "tell", "id": ID}`: "needs one of", `{"op": "tell", "id": ID, "value": 1}`: `unknown field "value"`,
			`{"op": "tell", "id": ID, "f": "1"}`: "must be a number", `{"op": "tell", "id": ID, "outputs": [1, 2]}`: "this one has 2",
			`{"op": "tell", "id": 99, "f": 1}`: "is out", `{"op": ["tell"]}`: "a single string", `{"op": "tel"}`: `nearest is "tell"`,
			`{"op": "finish"} {}`: "goes on", start: "under way",
		}, id)
	})
	if got.Seconds = want.Seconds; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestClosingTheInputGivesTheResultAndKeepsTheJournal(t *testing.T) {
	path, _ := json.Marshal(filepath.Join(t.TempDir(), "run.jsonl"))
	const start = `{"op": "start", "version": 1, "run": {"x0": [0, 0], "journal": %s}}`
	c := newClient(t)
	c.say(start, path)
	if r := c.say(`{"op": "tell", "id": 1, "f": 17}`); r.Best == nil || r.Best.F != 17 {
		t.Errorf("after the first value: %+v", r)
	}
	next := c.say(`{"op": "tell", "id": 2, "f": null}`).Ask
	_ = c.in.Close()
	if r := c.read().Result; r == nil || r.Status != buplab.StatusStopped || r.F != 17 || r.Failed != 1 || c.lines.Scan() {
		t.Errorf("at the end: %+v", r)
	}
	if again := newClient(t).say(start, path).Ask; len(again) != 1 || !slices.Equal(again[0].X, next[0].X) {
		t.Errorf("the run resumed at %v, not %v", again, next)
	}
}

func TestAFailedPointDoesNotFixTheNumberOfResiduals(t *testing.T) {
	c := newClient(t)
	c.say(`{"op": "start", "version": 1, "run": {"x0": [1, 2], "residuals": true}}`)
	c.say(`{"op": "tell", "id": 1, "outputs": [null, null]}`)
	if r := c.say(`{"op": "tell", "id": 2, "outputs": [1, 2, 3]}`); r.Best == nil || r.Best.F != 14 {
		t.Errorf("got %+v", r)
	}
}

// The transcript's lines are a request and its reply in turn. Never rewrite it.
func TestVersion1RequestsGetRepliesOfTheSameForm(t *testing.T) {
	text, err := os.ReadFile("testdata/serve1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	c := newClient(t)
	for exchange := range slices.Chunk(slices.Collect(bytes.Lines(text)), 2) {
		c.say("%s", bytes.TrimSpace(exchange[0]))
		var then, now any
		if err := errors.Join(json.Unmarshal(exchange[1], &then), json.Unmarshal(c.lines.Bytes(), &now)); err != nil || !keepsForm(now, then) {
			t.Errorf("%sgot  %s\nwant the form of %s%v", exchange[0], c.lines.Bytes(), exchange[1], err)
		}
	}
}

// keepsForm reports whether now has every key and item of then, with the same type.
// The numbers are the method's, and may change.
func keepsForm(now, then any) bool {
	if reflect.TypeOf(now) != reflect.TypeOf(then) {
		return false
	}
	switch then := then.(type) {
	case map[string]any:
		for key, value := range then {
			if item, found := now.(map[string]any)[key]; !found || !keepsForm(item, value) {
				return false
			}
		}
	case []any:
		return slices.EqualFunc(now.([]any), then, keepsForm)
	}
	return true
}

// FuzzServe holds that each line gets one reply, and that the end of a run may add one.
func FuzzServe(f *testing.F) {
	f.Add(`"x0": [1, 2], "lower": [null, 0], "log": [2], "option": {"prior.decay": 2}, "linear": ["x1 <= 3", {"coefficients": [1, 0], "lower": 0}]`,
		`{"op": "tell", "id": 1, "outputs": [1, null]}`)
	f.Add(`"x0": 1, "dim": 2, "outputs": "r:2,le", "names": "a,b", "workers": 2`, `{"op": "finish"}`)
	f.Fuzz(func(t *testing.T, keys, line string) {
		text := strings.ToLower(keys + line)
		for _, word := range []string{"\n", `\`, "journal", "trace", "warm", "plugin", "cheap"} { // these reach other files
			if strings.Contains(text, word) {
				t.Skip()
			}
		}
		var out bytes.Buffer
		in := fmt.Sprintf("{\"op\": \"start\", \"version\": 1, \"run\": {%s}}\n%s\n?\n", keys, line)
		if err := serve(t.Context(), strings.NewReader(in), &out, io.Discard); err != nil {
			t.Fatal(err)
		}
		replies := slices.Collect(bytes.Lines(out.Bytes()))
		if len(replies) < 2 || len(replies) > 4 || slices.ContainsFunc(replies, func(r []byte) bool { return !json.Valid(r) }) {
			t.Errorf("the replies are %s", &out)
		}
	})
}
