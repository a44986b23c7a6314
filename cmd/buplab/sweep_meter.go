package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/buplab/buplab/experiments"
)

// A sweepMeter shows a sweep's progress: a bar with the time remaining on a
// terminal, and elsewhere only the first lines.
type sweepMeter struct {
	title string
	out   io.Writer

	began       time.Time
	doneAtStart int
	bar         *progressbar.ProgressBar
}

func (m *sweepMeter) update(p experiments.Progress) {
	if m.began.IsZero() {
		m.begin(p)
	}
	if m.bar == nil || p.Done == m.doneAtStart {
		return
	}
	// The bar's own forecast goes by its last few steps. Runs differ a
	// thousandfold in cost, so only the mean of all of them is steady.
	perRun := time.Since(m.began) / time.Duration(p.Done-m.doneAtStart)
	status := fmt.Sprintf("about %v left", (perRun * time.Duration(p.Total-p.Done)).Round(time.Second))
	if p.Failed > 0 {
		status += fmt.Sprintf(", %d failed", p.Failed)
	}
	m.bar.Describe(status)
	_ = m.bar.Set(p.Done) // fails only if the terminal has gone
}

func (m *sweepMeter) begin(p experiments.Progress) {
	m.began, m.doneAtStart = time.Now(), p.Done
	warnOfChanges(m.out, p)
	fmt.Fprintln(m.out, m.title)
	if p.Done > 0 {
		fmt.Fprintf(m.out, "%d already stored, %d to run\n", p.Done, p.Total-p.Done)
	}
	if file, ok := m.out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && p.Done < p.Total {
		m.bar = progressbar.NewOptions(p.Total, progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(24),
			progressbar.OptionShowCount(), progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		_ = m.bar.Set(p.Done)
	}
}

func (m *sweepMeter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}
