package driver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/buplab/buplab/internal/run/driver"
)

// journaled runs compass searches on one journal.
type journaled struct {
	path  string
	calls atomic.Int64
}

func newJournaled(t *testing.T) *journaled {
	return &journaled{path: filepath.Join(t.TempDir(), "run.jsonl")}
}

// run is interrupted in call number interruptAt of all runs, and returns the values seen.
func (j *journaled) run(settings driver.Settings, interruptAt int64) (driver.Result, []string, error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var seen []string
	settings.Journal, settings.FinalRadius = j.path, new(0.05)
	settings.Observer = func(e driver.Event) bool { seen = append(seen, fmt.Sprint(e.X, e.F)); return false }
	var interrupted atomic.Bool
	result, err := driver.Drive(ctx, scripted(compassSearch), func(x []float64) (float64, error) {
		if j.calls.Add(1) == interruptAt && !interrupted.Swap(true) {
			j.calls.Add(-1)
			cancel()
			return 0, ctx.Err()
		}
		for range rand.IntN(20) {
			runtime.Gosched()
		}
		if x[0] < -0.7 {
			return math.NaN(), nil
		}
		return offsetBowl(x)
	}, make([]float64, 3), settings)
	return result, seen, err
}

func TestResumingGivesTheUnbrokenRun(t *testing.T) {
	for _, workers := range []int{1, 4} {
		settings := driver.Settings{Workers: &workers}
		want, wantSeen, _ := newJournaled(t).run(settings, 0)

		j := newJournaled(t)
		for _, budget := range []int{4, 2, 9} {
			if result, _, err := j.run(driver.Settings{Workers: &workers, Budget: &budget}, 0); result.Evaluations != max(budget, 4) {
				t.Errorf("budget %d: %d evaluations, %v", budget, result.Evaluations, err)
			}
		}
		if _, _, err := j.run(settings, 16); !errors.Is(err, context.Canceled) {
			t.Errorf("the interrupted run gave %v", err)
		}
		for range 2 {
			got, seen, err := j.run(settings, 0)
			if err != nil || !slices.Equal(seen, wantSeen) || got.Failed != want.Failed || int(j.calls.Load()) != want.Evaluations {
				t.Errorf("%d workers: %d calls and %+v, %v; want %+v", workers, j.calls.Load(), got, err, want)
			}
		}
	}
}

func TestDivergenceBecomesAWarmStartThatResumes(t *testing.T) {
	j := newJournaled(t)
	first, _, _ := j.run(driver.Settings{Budget: new(15)}, 0)
	diverged, _, err := j.run(driver.Settings{Radius: new(0.7), Budget: new(25)}, 0)
	if err != nil || len(diverged.Warnings) != 1 || diverged.Replayed != 15 || j.calls.Load() != 25 || diverged.F > first.F {
		t.Fatalf("%d calls, %+v, %v", j.calls.Load(), diverged, err)
	}
	again, _, err := j.run(driver.Settings{Radius: new(0.7), Budget: new(25)}, 0)
	if err != nil || len(again.Warnings) != 0 || again.Replayed != 25 || j.calls.Load() != 25 || again.F != diverged.F {
		t.Errorf("%d calls, %+v, %v", j.calls.Load(), again, err)
	}
}

func TestEachEvaluationIsOnDiskBeforeTheNext(t *testing.T) {
	path, calls := filepath.Join(t.TempDir(), "run.jsonl"), 0
	drive(t, compassSearch, func(x []float64) (float64, error) {
		calls++
		if text, _ := os.ReadFile(path); strings.Count(string(text), "\n") != calls {
			t.Errorf("at call %d the journal is %s", calls, text)
		}
		return offsetBowl(x)
	}, []float64{0, 0}, driver.Settings{Journal: path, Budget: new(8)})
}

func TestAFatalErrorIsTriedAgainOnResuming(t *testing.T) {
	settings := driver.Settings{Journal: filepath.Join(t.TempDir(), "run.jsonl")}
	lost := errors.New("licence lost")
	_, err := driver.Drive(t.Context(), askFor(new([]int), -1), func(x []float64) (float64, error) {
		if x[0] < 0 {
			return 0, driver.Fatal(lost)
		}
		return 0, nil
	}, []float64{0}, settings)
	result := drive(t, askFor(new([]int), -1), identity, []float64{0}, settings)
	if !errors.Is(err, lost) || result.F != -1 || result.Replayed != 1 {
		t.Errorf("%v, then %+v", err, result)
	}
}
