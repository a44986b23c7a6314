package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/nullable"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/run/spec"
)

// A server answers one client, and has at most one run under way.
type server struct {
	ctx      context.Context
	in       *bufio.Reader
	out, log io.Writer
	writeErr error
	busy     sync.Mutex // held except while waiting for a line
	served
}

// served is the state of a run.
type served struct {
	session *session // nil between runs
	loop    *buplab.AskTell
	lastID  int
	open    map[int][]float64 // the points that are out
	count   int               // of the numbers in an answer, or 0 until that is known
	best    bestPoint
	next    reply // what the next reply has to tell
	// leaving is true if the client finished while the method waited for its cheap model.
	leaving bool
}

// serve returns when the input ends, or ctx does. The server reads its own lines,
// since a goroutine in between would add a thread's waking to each evaluation.
func serve(ctx context.Context, in io.Reader, out, log io.Writer) error {
	s := &server{ctx: ctx, in: bufio.NewReaderSize(in, 64<<10), out: out, log: log}
	done := make(chan error, 1)
	go func() { done <- s.answerAll() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		s.busy.Lock() // for good: a read cannot be interrupted, and must lead nowhere
		if s.session != nil {
			s.session.plan.Close()
		}
		return ctx.Err()
	}
}

func (s *server) answerAll() error {
	s.busy.Lock()
	defer s.busy.Unlock()
	for r, more := s.receive(); more; r, more = s.receive() {
		if err := s.handle(r); err != nil {
			s.refuse(err)
		}
	}
	if s.session != nil {
		s.finish()
	}
	return s.writeErr
}

// receive returns the next request that can be read, and refuses the lines before it.
func (s *server) receive() (r request, more bool) {
	for s.writeErr == nil {
		s.busy.Unlock()
		line := readLine(s.in)
		s.busy.Lock()
		if line == nil {
			break
		}
		r, err := parseRequest(line)
		if err == nil {
			return r, true
		}
		s.refuse(err)
	}
	return r, false
}

func (s *server) write(r reply) { s.writeErr = cmp.Or(s.writeErr, writeJSONLine(s.out, r)) }

func (s *server) refuse(err error) { s.write(reply{Error: err.Error()}) }

// send writes the reply that has been gathered.
func (s *server) send() {
	s.write(s.next)
	s.next = reply{}
}

// handle either replies or returns an error.
func (s *server) handle(r request) error {
	ops := []string{"start", "tell", "finish", "preview"}
	begins := r.Op == "start" || r.Op == "preview"
	switch {
	case r.Op == "":
		return errors.New(`the request has no "op"; begin with {"op": "start", "version": 1, "run": {"x0": [1, 2]}}`)
	case !slices.Contains(ops, r.Op):
		return option.Unknown("op", r.Op, ops)
	case begins && s.session != nil:
		return errors.New(`a run is under way; "finish" it first`)
	case begins:
		return s.begin(r)
	case s.session == nil:
		return errors.New(`no run is under way; "start" one first`)
	case r.Op == "tell":
		return s.tell(r)
	}
	s.finish()
	return nil
}

func (s *server) begin(r request) error {
	if r.Version != serveVersion {
		return fmt.Errorf(`this buplab speaks "version": %d of the protocol, and the request has %d`, serveVersion, r.Version)
	}
	run, err := spec.FromJSON(r.Run)
	if err != nil {
		return err
	}
	problem := spec.Problem{Name: cmp.Or(r.Name, "serve")}
	if r.Cheap {
		problem.Cheap = s.askCheap
	}
	if r.Op == "start" {
		return s.start(run, problem)
	}
	first, outputs, err := run.Preview(s.ctx, problem, s.log)
	if err == nil {
		s.write(reply{Version: serveVersion, First: first, Outputs: outputs.String()})
	}
	return err
}

func (s *server) start(run *spec.Run, problem spec.Problem) error {
	session, err := beginSession(s.ctx, run, problem, s.log)
	if err != nil {
		return err
	}
	plan := session.plan
	s.served = served{session: session, open: map[int][]float64{}, next: reply{Version: serveVersion}}
	if s.count = len(plan.Outputs); plan.Outputs == nil && !plan.Residuals {
		s.count = 1
	}
	if s.loop, err = buplab.NewAskTell(plan.X0, session.options(s.observe)...); err != nil {
		s.end(buplab.Result{}, err)
		return err
	}
	s.advance()
	return nil
}

func (s *server) observe(event buplab.Event) (stop bool) {
	s.next.Iteration = event.Iteration
	if !math.IsNaN(event.BestF) && (nullable.Number(event.BestF) != s.best.F || !slices.Equal(event.BestX, s.best.X)) {
		s.best = bestPoint{slices.Clone(event.BestX), nullable.Number(event.BestF), nullable.If(s.session.plan.Constrained(), event.BestViolation)}
		s.next.Best = &s.best
	}
	return false
}

func (s *server) tell(r request) error {
	x, isOut := s.open[r.ID]
	if !isOut {
		return fmt.Errorf(`no point with the "id" %d is out; tell each point once`, r.ID)
	}
	a, err := readAnswer(r)
	if err != nil {
		return err
	}
	if a.failure == nil && !slices.ContainsFunc(a.numbers, math.IsNaN) {
		// The library would end the run. Here the client can still mend the line.
		// A point that fails may have any number of nulls.
		if s.count = cmp.Or(s.count, len(a.numbers)); len(a.numbers) != s.count {
			return fmt.Errorf("each point of this run takes %d numbers, and this one has %d", s.count, len(a.numbers))
		}
	}
	delete(s.open, r.ID)
	if err := s.loop.TellOutputs(x, a.numbers, a.failure); err != nil {
		return err
	}
	s.advance()
	return nil
}

// An answer is what an objective returns.
type answer struct {
	numbers []float64
	failure error
}

func readAnswer(r request) (answer, error) {
	numbers := slices.Concat(r.F, r.Outputs)
	switch {
	case r.Error != "":
		return answer{failure: errors.New(r.Error)}, nil
	case (r.F == nil) == (r.Outputs == nil):
		return answer{}, errors.New(`tell needs one of "f", "outputs" and "error"`)
	case len(numbers) == 1 && math.IsNaN(numbers[0]):
		return answer{failure: errors.New("the value is not finite")}, nil
	}
	return answer{numbers: numbers}, nil
}

// askCheap is the client's cheap model. The method calls it while it works on a
// request, so its question is that request's reply.
func (s *server) askCheap(x []float64) ([]float64, error) {
	if s.lastID++; !s.leaving {
		s.next.Ask = []askedPoint{{ID: s.lastID, X: x, Cheap: true}}
		s.send()
	}
	for !s.leaving {
		r, more := s.receive()
		switch a, err := readAnswer(r); {
		case !more || r.Op == "finish":
			s.leaving = true
		case r.Op != "tell" || r.ID != s.lastID:
			s.refuse(fmt.Errorf(`the method waits for the cheap point with the "id" %d; tell that first`, s.lastID))
		case err != nil:
			s.refuse(err)
		default:
			return a.numbers, a.failure
		}
	}
	return nil, errors.New("the client ended the run")
}

// advance replies with the new points, or with the result.
func (s *server) advance() {
	if s.loop.Done() || s.leaving {
		s.finish()
		return
	}
	s.next.Ask = []askedPoint{}
	for x, more := s.loop.Ask(); more; x, more = s.loop.Ask() {
		s.lastID++
		s.open[s.lastID] = x
		s.next.Ask = append(s.next.Ask, askedPoint{ID: s.lastID, X: x})
	}
	s.send()
}

func (s *server) finish() {
	s.next.Result = s.end(s.loop.Finish()).object()
	s.send()
}

// end releases the run's files and processes before the client hears of it.
func (s *server) end(result buplab.Result, err error) outcome {
	session := s.session
	s.session = nil
	defer session.plan.Close()
	return session.conclude(result, err)
}
