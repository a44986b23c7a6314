// Command compat fails if something that a release offered is gone or changed.
//
// It describes the module in the current folder as facts, one to a line, and
// looks among them for each fact stored for a release. See docs/compatibility.md.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const factsFile = "facts.txt"

func main() {
	record := flag.Bool("record", false, "write the facts of a release that has none yet")
	flag.Parse()
	if err := run(flag.Args(), *record); err != nil {
		fmt.Fprintln(os.Stderr, "compat:", err)
		os.Exit(1)
	}
}

func run(releases []string, record bool) error {
	if len(releases) == 0 {
		return errors.New("name the folder of at least one release")
	}
	bin, err := os.MkdirTemp("", "compat")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(bin) }()
	buplab := filepath.Join(bin, "buplab")
	if _, err := output(exec.Command("go", "build", "-o", buplab, "./cmd/buplab")); err != nil {
		return err
	}
	act := check
	if record {
		act = store
	}
	for _, release := range releases {
		err = errors.Join(err, act(buplab, release))
	}
	return err
}

func store(buplab, release string) error {
	path := filepath.Join(release, factsFile)
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists, and a release does not change", path)
	}
	facts, err := describe(buplab, release, nil)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(strings.Join(facts, "\n")+"\n"), 0o644)
}

func check(buplab, release string) error {
	text, err := os.ReadFile(filepath.Join(release, factsFile))
	if err != nil {
		return err
	}
	promised := strings.Split(strings.TrimSpace(string(text)), "\n")
	facts, err := describe(buplab, release, promised)
	if err != nil {
		return fmt.Errorf("%s: %w", release, err)
	}
	if broken := brokenPromises(promised, facts); len(broken) > 0 {
		return fmt.Errorf("%s: these no longer hold:\n%s", release, strings.Join(broken, "\n"))
	}
	fmt.Printf("%s: all %d facts hold\n", release, len(promised))
	return nil
}

func describe(buplab, release string, promised []string) ([]string, error) {
	api, apiErr := apiFacts(".", promised)
	commands, commandErr := commandFacts(buplab)
	formats, formatErr := formatFacts(buplab, release)
	facts := slices.Concat(api, commands, formats)
	slices.Sort(facts)
	return slices.Compact(facts), errors.Join(apiErr, commandErr, formatErr)
}

// brokenPromises returns the promises that are not among the facts. A fact reads
// "SUBJECT: CLAIM"; what is newly claimed of the same subject is shown beneath.
func brokenPromises(promised, facts []string) []string {
	var broken []string
	for _, promise := range promised {
		if slices.Contains(facts, promise) {
			continue
		}
		subject, _, _ := strings.Cut(promise, ": ")
		entry := "  " + promise
		for _, fact := range facts {
			if claim, same := strings.CutPrefix(fact, subject+": "); same && !slices.Contains(promised, fact) {
				entry += "\n      now: " + claim
			}
		}
		broken = append(broken, entry)
	}
	return broken
}

// output runs cmd, and puts what it complained of in the error.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return string(out), nil
}
