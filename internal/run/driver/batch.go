package driver

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
)

// maxIdle is how many requests in a row may bring no evaluation.
const maxIdle = 1000

// job is one point of a request that has to be paid for.
type job struct {
	kind   framework.Kind
	point  []float64 // the method's own slice
	user   []float64 // lent to the objective
	number int
	began  time.Time

	finished, replayed bool
	outcome            framework.Outcome // its value is NaN if it failed
	err                error
	index              int
}

// evaluate serves [framework.Run.EvaluateAll].
func (d *driver) evaluate(kinds []framework.Kind, points [][]float64, indices []int) error {
	d.batched = d.batched || len(points) > 1
	d.iterated = d.iterated || len(kinds) > 0 && kinds[0] != framework.KindDesign
	d.makeJobs(kinds, points, indices)
	if len(d.jobs) == 0 {
		d.noteIdle(points)
	} else {
		d.idle = 0
		if len(d.stored) > 0 {
			d.replay()
		}
		d.work()
	}
	for i, j := range d.jobOf {
		if j >= 0 {
			indices[i] = d.jobs[j].index
		}
	}
	if d.status != "" {
		return errOver
	}
	return nil
}

// makeJobs answers what costs nothing, and makes a job of each other point.
func (d *driver) makeJobs(kinds []framework.Kind, points [][]float64, indices []int) {
	d.jobs, d.jobOf = d.jobs[:0], vec.Resized(d.jobOf, len(points))
	for i, x := range points {
		indices[i], d.jobOf[i] = framework.Unusable, -1
		if !d.admissible(x) {
			d.strays++
			continue
		}
		index, found := d.known.find(x)
		if found && (index == framework.Unusable || !d.noisy()) {
			indices[i] = index
			continue
		}
		// A new point might fail, so it is drawn twice at once only to measure noise.
		if !found && (kinds[i] != framework.KindNoise || !d.noisy()) {
			d.jobOf[i] = slices.IndexFunc(d.jobs, func(j job) bool { return slices.Equal(j.point, x) })
		}
		if d.jobOf[i] < 0 {
			d.jobOf[i] = len(d.jobs)
			d.jobs = slices.Grow(d.jobs, 1)[:len(d.jobs)+1]
			j := &d.jobs[d.jobOf[i]]
			*j = job{kind: kinds[i], point: x, user: j.user, number: d.evaluations + len(d.jobs), index: framework.Unusable}
		}
	}
}

// admissible reports whether x may be passed to the objective.
func (d *driver) admissible(x []float64) bool {
	if len(x) != d.run.Dim {
		return false
	}
	for i, scale := range d.run.Space.Scale {
		if !(math.Abs(x[i]*scale) <= math.MaxFloat64) {
			return false
		}
	}
	return d.run.Allows(x)
}

// noteIdle ends a method that has nothing new to ask.
func (d *driver) noteIdle(points [][]float64) {
	d.idle++
	switch {
	case d.idle < maxIdle:
		d.checkClock()
	case len(points) > 0 && !d.admissible(points[0]):
		d.end(StatusFailed, errors.New("the method keeps asking for points that are outside the bounds or not finite"))
	default:
		d.end(StatusConverged, nil)
	}
}

// work runs the jobs. They finish in any order and enter the history in theirs,
// so that timing changes nothing.
func (d *driver) work() {
	lookahead := len(d.jobs)
	if d.settings.Target != nil || d.run.Workers == 1 {
		// This fixes which jobs are under way when one of them ends the run.
		lookahead = d.run.Workers
	}
	penalty := d.penalty()
	started, entered, running := 0, 0, 0
	for {
		switch {
		case running < d.run.Workers && started < min(len(d.jobs), entered+lookahead) && d.mayStart(&d.jobs[started]):
			if j := &d.jobs[started]; !j.finished {
				d.start(started, j)
				running++
			}
			started++
		case entered < started && d.jobs[entered].finished:
			d.enter(&d.jobs[entered])
			entered++
		case running > 0:
			id, numbers, err := d.evaluator.Wait()
			running--
			d.finish(&d.jobs[id], numbers, err, penalty)
		case entered < started: // cut short by whatever ended the run
			entered++
		default:
			if entered < len(d.jobs) {
				d.end(StatusBudget, nil)
			}
			return
		}
	}
}

func (d *driver) mayStart(j *job) bool {
	if j.number > d.budget && !j.replayed {
		return false
	}
	d.checkClock()
	return d.status == ""
}

func (d *driver) start(id int, j *job) {
	j.user = vec.Resized(j.user, len(d.run.Space.Start))
	d.domain.toUser(j.user, d.run.Space, j.point)
	if d.journal != nil {
		j.began = time.Now()
	}
	d.evaluator.Start(id, j.user)
}

// finish takes in what the objective returned.
func (d *driver) finish(j *job, numbers []float64, err error, penalty float64) {
	if err != nil && d.ctx.Err() != nil {
		// The objective was interrupted, which says nothing about the point.
		d.checkClock()
		return
	}
	if j.outcome = failed(); err == nil {
		j.outcome, err = d.outputs.read(numbers, penalty)
	}
	j.err, j.finished = err, true
	// A fatal error is not the point's fault, so a resumed run tries it again.
	if _, fatal := errors.AsType[fatalError](err); fatal {
		d.end(StatusFailed, fmt.Errorf("evaluation %d: %w", j.number, err))
	} else if d.journal != nil {
		d.record(j, numbers)
	}
}

// enter counts a finished job and adds it to the history.
func (d *driver) enter(j *job) {
	d.count(j)
	d.trust.note(d.run.Trace)
	j.index = d.remember(j.point, nil, j.outcome)
	if j.replayed {
		d.consume(j)
	}
	if d.settings.Observer != nil {
		d.notify(j)
	}
	d.checkTarget(j.kind)
	if j.index != framework.Unusable && j.index == d.lowest {
		d.checkBottom()
	}
}

func (d *driver) count(j *job) {
	d.evaluations++
	d.byKind[j.kind]++
	if j.replayed {
		d.replayed++
	}
	if j.err != nil {
		d.failed++
		if d.firstFailure == nil {
			d.firstFailure = j.err
		}
	}
}

// remember stores an outcome, and returns its index. The user's point is given
// if x was computed from it, and not the other way round.
func (d *driver) remember(x, user []float64, outcome framework.Outcome) int {
	stored := outcome
	if !d.keepsResiduals {
		stored.Residuals = nil
	}
	index := d.known.add(x, stored)
	if index == framework.Unusable {
		return index
	}
	d.largest = max(d.largest, math.Abs(outcome.Value))
	d.digits.observe(outcome)
	if d.lowest == framework.Unusable || outcome.Better(d.best) {
		d.lowest, d.best = index, outcome
		if copy(d.bestUser, user) == 0 {
			d.domain.toUser(d.bestUser, d.run.Space, x)
		}
	}
	d.run.Rounding = d.digits.spacing(d.best)
	return index
}

// checkTarget does not let a lucky draw meet the target.
func (d *driver) checkTarget(latest framework.Kind) {
	if d.settings.Target == nil || d.lowest == framework.Unusable || d.best.Violation > 0 {
		return
	}
	value := d.best.Value
	switch run := d.run; {
	case !d.noisy():
	case run.Estimate != nil:
		value = max(value, run.Estimate.Value)
	case run.Noise == 0 && (latest == framework.KindDesign || latest == framework.KindNoise):
		return // the noise has yet to be measured
	default:
		value += 3 * run.Noise
	}
	if value <= *d.settings.Target {
		d.end(StatusTarget, nil)
	}
}
