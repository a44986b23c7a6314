package driver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/journal"
	"github.com/buplab/buplab/internal/version"
)

// statusDiverged ends a method whose points are not those of the journal. No
// caller sees it, because the method is then run again.
const statusDiverged Status = "diverged"

// openJournal returns nil if the run keeps no journal.
func (s *Settings) openJournal(run *framework.Run) (*journal.Writer, error) {
	if s.Journal == "" {
		return nil, nil
	}
	return journal.Open(s.Journal, journal.Header{
		Objective: s.ObjectiveName, X0: run.Space.Start,
		Lower: journal.Bounds(s.Lower), Upper: journal.Bounds(s.Upper),
		Buplab: version.String(), Kernels: run.Kernels.Name(),
	})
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
		j.restore(record)
		d.count(&j)
		d.adopt(record.X, j.value)
	}
}

func (j *job) restore(record journal.Record) {
	j.finished, j.replayed, j.value = true, true, record.Value()
	if j.err = checkValue(j.value, absurd); j.err != nil {
		j.value, j.err = math.NaN(), errors.New(cmp.Or(record.Error, j.err.Error()))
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
		d.settings.toUser(d.scratch, d.run.Space, j.point)
		if slices.Equal(d.scratch, d.stored[at].X) {
			j.restore(d.stored[at])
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
func (d *driver) record(j *job) {
	d.settings.toUser(d.scratch, d.run.Space, j.point)
	record := journal.Record{
		Evaluation: j.number, Kind: string(j.kind), X: d.scratch,
		Seconds: float64(time.Since(j.began).Microseconds()) / 1e6,
	}
	if j.err == nil {
		record.F = &j.value
	} else {
		record.Error = j.err.Error()
	}
	if err := d.journal.Append(record); err != nil {
		d.end(StatusFailed, fmt.Errorf("journal: evaluation %d was not recorded: %w", j.number, err))
	}
}
