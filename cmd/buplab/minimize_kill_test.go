//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab/internal/journal"
)

var kills = flag.Int("kills", 6, "how often TestKills kills buplab")

// loggedProgram appends each point to a file, and then prints Rosenbrock's function.
const loggedProgram = `echo "$1,$2" >> calls
echo "$@" | awk '{ printf "%.17g\n", 100 * ($2 - $1^2)^2 + (1 - $1)^2 }'`

// killable is a journaled run in a folder of its own.
type killable struct {
	*testing.T
	dir     string
	workers int
}

// run reports whether buplab ended by itself within limit, and the points that it began.
func (k killable) run(limit time.Duration) (finished bool, begun []string) {
	cmd := exec.Command("buplab", "minimize", "--x0", "-1.2,1", "--budget", "20", "--journal", "run.jsonl",
		"--workers", fmt.Sprint(k.workers), "--", "sh", "-c", loggedProgram, "sh")
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = k.dir, &stderr
	if err := cmd.Start(); err != nil {
		k.Fatal(err)
	}
	defer time.AfterFunc(limit, func() { _ = cmd.Process.Kill() }).Stop()
	err := cmd.Wait()
	// A child between fork and exec holds the journal's lock a moment longer.
	refused := err != nil && cmd.ProcessState.Exited() && !strings.Contains(stderr.String(), "another run is using it")
	if refused || strings.Contains(stderr.String(), "warm start") {
		k.Fatalf("%v: %s", err, &stderr)
	}
	calls := filepath.Join(k.dir, "calls")
	text, _ := os.ReadFile(calls)
	_ = os.Remove(calls)
	return err == nil, strings.Fields(string(text))
}

func (k killable) recorded() (points []string) {
	if contents, err := journal.Read(filepath.Join(k.dir, "run.jsonl")); err == nil {
		for _, record := range contents.Records {
			points = append(points, formatVector(record.X))
		}
	}
	return points
}

// TestKills holds that SIGKILL costs only the evaluations under way, that no
// recorded one is made again, and that the pieces add up to the unbroken run.
func TestKills(t *testing.T) {
	if _, err := exec.LookPath("awk"); err != nil {
		t.Skip(err)
	}
	for killed, round := 0, 0; killed < *kills || round < 2; round++ {
		workers := 1 + 3*(round%2)
		unbroken, broken := killable{t, t.TempDir(), workers}, killable{t, t.TempDir(), workers}
		began := time.Now()
		unbroken.run(time.Hour)
		for typical := time.Since(began); ; killed++ {
			before := broken.recorded()
			finished, begun := broken.run(rand.N(typical/2) + 1)
			after := broken.recorded()
			if slices.ContainsFunc(begun, func(x string) bool { return slices.Contains(before, x) }) {
				t.Fatalf("%v were paid for again after %v", begun, before)
			}
			lost := slices.DeleteFunc(begun, func(x string) bool { return slices.Contains(after, x) })
			if slices.Sort(lost); len(slices.Compact(lost)) > workers {
				t.Fatalf("%d workers lost %v", workers, lost)
			}
			if finished {
				break
			}
			typical += typical / 20
		}
		if got, want := broken.recorded(), unbroken.recorded(); len(want) != 20 || !slices.Equal(got, want) {
			t.Fatalf("the journal has %v, but an unbroken run %v", got, want)
		}
	}
}
