package experiments

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/buplab/buplab/internal/results"
)

// sifFolder has DECAY, a fit, and RING, which has bounds and constraints.
var sifFolder = must(filepath.Abs("problems/sif/testdata"))

const (
	corner = "problems: {name: corner, command: [ACT, corner], protocol: stream, x0: [8, 8], outputs: [r, skip, r, ge], lower: [0.5, -.inf], minimum: 2}\n"
	halver = "name: h, command: [ACT, halver]"
)

// replies returns the lines that the halver was sent in its last run, before "stop".
func replies(s *Sweep) []string {
	lines := strings.Split(string(must(os.ReadFile(filepath.Join(s.runner.Dir, "replies.txt")))), "\n")
	return lines[:slices.Index(lines, "stop")]
}

func greetingOf(s *Sweep) string {
	return string(must(os.ReadFile(filepath.Join(s.runner.Dir, "greeting.json"))))
}

func TestCUTEstIsChosenByNameKindAndSize(t *testing.T) {
	t.Setenv("MASTSIF", sifFolder)
	for keys, want := range map[string]string{
		"":                             "DECAY RING",
		"kind: Least-Squares":          "DECAY",
		"kind: [bounded, constrained]": "RING",
		"min_dim: 3":                   "RING",
		"max_dim: 2":                   "DECAY",
		"problems: [ring, {sif: DECAY.SIF, parameters: {M: 9}}, {sif: decay, name: mine}]": "RING DECAY_M=9 mine",

		"kind: bounded":              "no problem in the folder is of that kind and size",
		"problems: RIGN":             `unknown problem "RIGN"; the nearest is "RING"`,
		"problems: RING\nmax_dim: 2": "RING is constrained with 3 variables",
		"dims: 2":                    "choose among them by min_dim and max_dim",
		"folder: nowhere":            "s.yaml:3: folder: open ",
		"problems: {sif: DECAY, parameters: {N: 1}}": "the file's parameters are M, RATE",
	} {
		s, err := Load(t.Context(), write(t, "suite: cutest\nsolvers: {"+halver+", takes: [bounds, residuals, constraints]}\n"+keys))
		if err != nil {
			if !strings.Contains(err.Error(), want) || want == "RING" || want == "DECAY" {
				t.Errorf("%s: got %v, want %s", keys, err, want)
			}
			continue
		}
		var names []string
		for _, p := range s.file.Problems {
			names = append(names, p.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %s, want %s", keys, got, want)
		}
	}
}

func TestAnUnreadableFileIsLeftOutAndAnEditedOneIsAnotherSweep(t *testing.T) {
	path, out := write(t, "{suite: cutest, folder: sif, budget: 2, solvers: bup}"), t.TempDir()
	folder, decay := filepath.Join(filepath.Dir(path), "sif"), string(must(os.ReadFile(filepath.Join(sifFolder, "DECAY.SIF"))))
	must(0, os.Mkdir(folder, 0o700))
	must(0, os.WriteFile(filepath.Join(folder, "decay.sif"), []byte(decay), 0o600))
	must(0, os.WriteFile(filepath.Join(folder, "BAD.SIF"), []byte("hello"), 0o600))
	s := must(Load(t.Context(), path))
	if p := must(s.Run(t.Context(), Options{Out: out})); p.Done != 1 || !strings.Contains(fmt.Sprint(s.Notes()), "BAD.SIF: line 1") {
		t.Errorf("%+v, with the notes %q", p, s.Notes())
	}
	must(0, os.WriteFile(filepath.Join(folder, "decay.sif"), []byte(strings.Replace(decay, "0.5", "0.6", 1)), 0o600))
	if _, err := must(Load(t.Context(), path)).Count(Options{Out: out}); err == nil || !strings.Contains(err.Error(), "sif_checksum") {
		t.Errorf("got %v", err)
	}
}

// The halver visits (8, 8), (4, 4), (2, 2) and (1, 1), which is the solution. Beyond it f is lower, but infeasible.
func TestAnOutsideSolverIsGivenBoundsResidualsAndConstraints(t *testing.T) {
	s := load(t, corner+"budget: 2\nsolvers: {"+halver+", takes: [bounds, residuals, constraints]}")
	run := runAll(t, s)[0]
	if run.Hits != [4]int{3, 4, 4, 4} || run.Curve.At(6) != 0 || replies(s)[1] != "4 7 4 6" {
		t.Errorf("%+v, after the replies %q", run, replies(s))
	}
	if want := `"lower":[0.5,null],"upper":[null,null],"outputs":["r","skip","r","ge"]}`; !strings.HasSuffix(greetingOf(s), want) {
		t.Errorf("got %s, want it to end in %s", greetingOf(s), want)
	}
	s = load(t, corner+"budget: 1\nsolvers: {"+halver+", takes: [bounds, constraints], residuals: off}")
	if runAll(t, s); replies(s)[1] != "32 7 6" || !strings.Contains(greetingOf(s), `["f","skip","ge"]`) {
		t.Errorf("without residuals: %s, then %q", greetingOf(s), replies(s))
	}
}

func TestQuotedOptionsReachAnOutsideSolverAsText(t *testing.T) {
	s := load(t, sphere+"budget: 1\nsolvers: {"+halver+`, options: {tag: "007", ver: "1.10", list: "1,2", flag: 'true', n: 007}}`)
	if runAll(t, s); !strings.Contains(greetingOf(s), `{"flag":"true","list":"1,2","n":7,"tag":"007","ver":"1.10"}`) {
		t.Error(greetingOf(s))
	}
}

func TestASolverSkipsWhatItCannotTake(t *testing.T) {
	t.Setenv("MASTSIF", sifFolder)
	s, out := load(t, "{suite: cutest, budget: 3, solvers: [newuoa, {"+halver+"}]}"), t.TempDir()
	p := must(s.Run(t.Context(), Options{Out: out}))
	if again := must(s.Count(Options{Out: out})); p.Done != 4 || p.Skipped != 2 || again.Skipped != 2 || strings.Contains(table(out), "RING") {
		t.Errorf("%+v, then %+v, and\n%s", p, again, table(out))
	}
	notes := strings.Join(s.Notes(), "\n")
	if !strings.Contains(notes, "newuoa skips 1 of the 2 problems: this method cannot take constraints") || !strings.Contains(notes, `under "takes"`) {
		t.Error(notes)
	}
	_, err := Load(t.Context(), write(t, "suite: more-wild\nresiduals: on\nsolvers: {"+halver+"}"))
	if err == nil || !strings.Contains(err.Error(), "can take none of the problems") || !strings.Contains(err.Error(), "residuals: off") {
		t.Errorf("got %v", err)
	}
}

func TestTheDefaultMethodIsGivenResidualsAndConstraints(t *testing.T) {
	for _, run := range runAll(t, load(t, "{suite: constrained, problems: [hs14, hs21, hs71], budget: 30, stop_at: 1e-5, solvers: bup}")) {
		if run.Status != "target" || run.Kind != "constrained" {
			t.Errorf("%+v", run)
		}
	}
	runs := runAll(t, load(t, "{suite: more-wild, problems: 15, stop_at: 1e-7, residuals: [on, off], solvers: bup}"))
	if with, without := runs[0].Hits[3], runs[1].Hits[3]; with == 0 || with >= without {
		t.Errorf("%d evaluations with the residuals, and %d without", with, without)
	}
}

func TestOwnBoundsHold(t *testing.T) {
	run := runAll(t, load(t, strings.Replace(sphere, "minimum: 0", "lower: 1, minimum: 2", 1)+"solvers: {restarts: off}"))[0]
	if math.Abs(run.RelError) > 1e-9 {
		t.Errorf("%+v", run)
	}
}

func TestTheLowestValueFoundServesAsTheMinimum(t *testing.T) {
	const solvers = "budget: 10\nsolvers: [{" + halver + "}, {name: quitter, command: [ACT, say, eval 3 4, eval 0 1, done]}]"
	s, out := load(t, strings.Replace(sphere, ", minimum: 0", "", 1)+solvers), t.TempDir()
	if p := must(s.Run(t.Context(), Options{Out: out, Solvers: []string{"quit*"}})); p.Total != 1 || stored(out)[0].Hits != [4]int{2, 2, 2, 2} {
		t.Errorf("alone, the quitter sets the mark: %+v, %+v", p, stored(out))
	}
	must(s.Run(t.Context(), Options{Out: out}))
	for i, want := range runAll(t, load(t, sphere+solvers)) {
		if got := stored(out)[i]; got.Hits != want.Hits || math.Abs(got.RelError-want.RelError) > 1e-12 {
			t.Errorf("got %+v\nwant %+v, as with the true minimum", got, want)
		}
	}
	if _, err := s.Count(Options{Solvers: []string{"quiter"}}); err == nil || !strings.Contains(err.Error(), `the nearest is "quitter"`) {
		t.Errorf("got %v", err)
	}
}

func TestDigitsAreCutForTheSolverAlone(t *testing.T) {
	s := load(t, sphere+"budget: 5\ndigits: 2\nsolvers: {"+halver+"}")
	if run := runAll(t, s)[0]; run.Solver != "h[digits=2]" || run.Hits != [4]int{3, 6, 10, 13} || fmt.Sprint(replies(s)[:4]) != "[25 6.2 1.6 0.39]" {
		t.Errorf("%+v, after the replies %v", run, replies(s))
	}
}

func TestRandomFailuresComeAtTheirRateAndDoNotScore(t *testing.T) {
	s := load(t, sphere+"budget: 150\nfailures: 0.5\nsolvers: {"+halver+"}")
	run, got := runAll(t, s)[0], replies(s)
	if failed := strings.Count(fmt.Sprint(got), "nan"); failed < 180 || failed > 270 || got[0] != "25" {
		t.Errorf("%d of %d failed, and the first reply was %s", failed, len(got), got[0])
	}
	for _, step := range run.Curve {
		if got[int(step[0])-1] == "nan" {
			t.Errorf("evaluation %v failed, but scored", step[0])
		}
	}
}

func TestUnitsChangeThePointsButNotTheProblem(t *testing.T) {
	const takes = "budget: 2\nsolvers: {" + halver + ", takes: [bounds, residuals, constraints]}\n"
	s := load(t, corner+takes+"units: 1e9\nconstraint_units: 1e4")
	run := runAll(t, s)[0]
	var task struct{ X0, Lower []float64 }
	must(0, json.Unmarshal([]byte(greetingOf(s)), &task))
	if run.Hits != [4]int{3, 4, 4, 4} || task.X0[0] == task.X0[1] || task.X0[0] != 16*task.Lower[0] {
		t.Errorf("%+v, from %s", run, greetingOf(s))
	}
	first := strings.Fields(replies(s)[0])
	if power := math.Log10(must(strconv.ParseFloat(first[3], 64)) / 14); first[0] != "8" || power == 0 || math.Abs(power-math.Round(power)) > 1e-9 {
		t.Errorf("the first reply is %v", first)
	}
}

// The sum of 2 squares, each with 1% noise on its root, has 2·1%/√2.
func TestRelativeNoiseFallsOnEachResidual(t *testing.T) {
	s := load(t, corner+"budget: 150\nrelative_noise: 0.01\nsolvers: {"+halver+", takes: [bounds, constraints], residuals: off}")
	if run := runAll(t, s)[0]; run.Suite != "own"+results.RelativeNoise || run.Noise != 0.01 || run.Hits != [4]int{} {
		t.Errorf("%+v", run)
	}
	var ratios []float64
	for k, reply := range replies(s) {
		ratios = append(ratios, must(strconv.ParseFloat(strings.Fields(reply)[0], 64))/(128*math.Pow(4, -float64(k))))
	}
	if mean, spread := stat.MeanStdDev(ratios, nil); math.Abs(mean-1) > 0.003 || math.Abs(spread/(0.02/math.Sqrt2)-1) > 0.12 {
		t.Errorf("the values are %v ± %v times the true ones", mean, spread)
	}
}

func TestACheapModelSavesEvaluationsAndIsCountedApart(t *testing.T) {
	runs := runAll(t, load(t, "{suite: paper, problems: rosenbrock, dims: 4, stop_at: 1e-7, cheap_model: [off, 0, unrelated], solvers: bup}"))
	none, exact, unrelated := runs[0], runs[1], runs[2]
	if exact.Solver != "bup[cheap_model=0]" || none.CheapCalls != 0 || exact.CheapCalls == 0 || unrelated.CheapCalls == 0 {
		t.Errorf("%+v", runs)
	}
	if exact.Hits[3] == 0 || 2*exact.Hits[3] > min(none.Hits[3], unrelated.Hits[3]) {
		t.Errorf("evaluations to 1e-7: %d with an exact model, %d with none, %d with an unrelated one", exact.Hits[3], none.Hits[3], unrelated.Hits[3])
	}
}

func TestAProblemsOwnCheapModelIsCalled(t *testing.T) {
	own := strings.Replace(sphere, "minimum: 0", "minimum: 0, cheap_model: [ACT, sphere]", 1)
	if run := runAll(t, load(t, own+"stop_at: 1e-7\nsolvers: {cheap_model: own}"))[0]; run.CheapCalls == 0 || run.Status != "target" {
		t.Errorf("%+v", run)
	}
	for text, want := range map[string]string{
		sphere + "solvers: {cheap_model: own}":               `problem sphere has no "cheap_model"`,
		own + "solvers: bup":                                 `no solver has "cheap_model: own"`,
		sphere + "cheap_model: 0\nsolvers: newuoa":           "s.yaml:2: ",
		sphere + "cheap_model: 0\nsolvers: {" + halver + "}": "an outside solver cannot be given a cheap model",
		sphere + "cheap_model: coarse.py\nsolvers: bup":      `cheap_model must be a distortion such as 0.02`,
	} {
		if _, err := Load(t.Context(), write(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
