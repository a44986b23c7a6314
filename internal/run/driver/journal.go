package driver

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
	"github.com/buplab/buplab/internal/nullable"
	"github.com/buplab/buplab/internal/version"
	"github.com/buplab/buplab/kernels"
)

// statusDiverged ends a method whose points are not those of the journal. No
// caller sees it, because the method is then run again.
const statusDiverged Status = "diverged"

// openJournal returns nil if the run keeps no journal.
func (p *plan) openJournal(x0 []float64) (*journal.Writer, error) {
	s := p.settings
	if s.Journal == "" {
		return nil, nil
	}
	header := journal.Header{
		Objective: s.ObjectiveName, X0: x0, Lower: journal.Bounds(s.Lower), Upper: journal.Bounds(s.Upper),
		Names: s.Names, Buplab: version.String(), Kernels: p.run.Kernels.Name(),
	}
	p.outputs.describe(&header)
	return journal.Open(s.Journal, header)
}

// adoptKernels takes the set that began the journal, if this CPU runs it and the
// user chose none. Another would round differently, and so leave the journal's path.
func (p *plan) adoptKernels(name string) {
	if p.settings.Kernels != "" || os.Getenv("BUPLAB_KERNELS") != "" || name == "" {
		return
	}
	if set, err := kernels.New(name); err == nil {
		p.run.Kernels = set
	}
}

// resume takes up what the journal holds from before its last divergence, and
// keeps the rest for replay.
func (d *driver) resume() {
	d.absorb(d.journal.Records[:d.journal.Diverged])
	d.stored = slices.Clone(d.journal.Records[d.journal.Diverged:])
}

// absorb counts stored evaluations that the method has not asked for.
func (d *driver) absorb(records []journal.Record) {
	for _, record := range records {
		j := job{kind: framework.Kind(record.Kind)}
		d.restore(&j, record)
		d.count(&j)
		d.adopt(record.X, j.outcome)
	}
}

func (d *driver) restore(j *job, record journal.Record) {
	numbers := []float64(record.Outputs)
	if d.outputs.scalar() || record.F == nil {
		numbers = []float64{record.Value()}
	}
	j.finished, j.replayed = true, true
	j.outcome, j.err = d.outputs.read(numbers, absurd)
	if _, fatal := errors.AsType[fatalError](j.err); fatal {
		d.end(StatusFailed, fmt.Errorf("journal: evaluation %d is damaged: %w", record.Evaluation, j.err))
	} else if j.err != nil {
		j.err = errors.New(cmp.Or(record.Error, j.err.Error()))
	}
}

func (d *driver) findStored(number int) (int, bool) {
	return slices.BinarySearchFunc(d.stored, number, func(r journal.Record, n int) int { return r.Evaluation - n })
}

// replay finishes the jobs that the journal has, before any other is started.
func (d *driver) replay() {
	for i := range d.jobs {
		j := &d.jobs[i]
		at, found := d.findStored(j.number)
		if !found || d.status != "" {
			continue
		}
		d.domain.toUser(d.scratch, d.run.Space, j.point)
		if slices.Equal(d.scratch, d.stored[at].X) {
			d.restore(j, d.stored[at])
		} else if d.ctx.Err() != nil {
			d.checkClock() // the interrupt cut a cheap model's calls short, and so changed the point
		} else if err := d.journal.MarkDiverged(j.number); err != nil {
			d.end(StatusFailed, fmt.Errorf("journal: %w", err))
		} else {
			d.end(statusDiverged, fmt.Errorf("the run left the journal's path at evaluation %d (other settings, another "+
				"CPU or another version); its %d evaluations became a warm start", j.number, len(d.journal.Records)))
		}
	}
}

// consume takes a job that has been replayed off the stored records.
func (d *driver) consume(j *job) {
	if at, _ := d.findStored(j.number); at == 0 {
		d.stored = d.stored[1:]
	} else {
		d.stored = slices.Delete(d.stored, at, at+1)
	}
}

// record puts a finished job on disk.
func (d *driver) record(j *job, numbers []float64) {
	d.domain.toUser(d.scratch, d.run.Space, j.point)
	record := journal.Record{
		Evaluation: j.number, Kind: string(j.kind), X: d.scratch,
		Seconds: float64(time.Since(j.began).Microseconds()) / 1e6,
	}
	if j.err == nil {
		record.F, record.Violation = &j.outcome.Value, d.outputs.violation(j.outcome)
		if !d.outputs.scalar() {
			record.Outputs = numbers
		}
	} else {
		record.Error = j.err.Error()
	}
	if err := d.journal.Append(record); err != nil {
		d.end(StatusFailed, fmt.Errorf("journal: evaluation %d was not recorded: %w", j.number, err))
	}
}

// conclude closes the journal with what only the whole run can say.
func conclude(writer *journal.Writer, r *Result) {
	line := journal.Result{
		Status: string(r.Status), X: r.X, Residuals: r.Residuals, Constraints: r.Constraints,
		Multipliers: r.Multipliers, LinearMultipliers: r.LinearMultipliers,
		StandardErrors: r.StandardErrors, Correlations: nullable.Rows(r.Correlations), Undetermined: r.Undetermined,
		AtBounds: r.AtBounds, CheapCalls: r.CheapCalls, Trust: (*journal.Trust)(r.Trust), Warnings: r.Warnings,
	}
	if err := writer.Conclude(line); err != nil {
		r.Warnings = append(r.Warnings, "the journal has every evaluation, but not the result: "+err.Error())
	}
}
