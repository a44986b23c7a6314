package driver

// Evaluator is an objective that works on several points at once. The driver
// has at most [framework.Run.Workers] of them under way, and waits for each that it starts.
type Evaluator interface {
	// Start begins the evaluation of x, which is the evaluator's until Wait
	// returns its id.
	Start(id int, x []float64)
	// Wait returns any one finished evaluation, as a [VectorObjective] would. The
	// outputs need last only until the next call.
	Wait() (id int, outputs []float64, err error)
}

type task struct {
	id      int
	x       []float64
	outputs []float64
	err     error
}

// inline evaluates one point at a time, on the caller's goroutine.
type inline struct {
	f    function
	next task
}

func (e *inline) Start(id int, x []float64) { e.next.id, e.next.x = id, x }

func (e *inline) Wait() (int, []float64, error) {
	var err error
	e.next.outputs, err = e.f.call(e.next.outputs, e.next.x)
	return e.next.id, e.next.outputs, err
}

// pool evaluates points on goroutines, which end when todo is closed.
type pool struct {
	todo, done chan task
}

func newPool(f function, workers int) *pool {
	p := &pool{todo: make(chan task, workers), done: make(chan task, workers)}
	for range workers {
		go func() {
			for t := range p.todo {
				t.outputs, t.err = f.call(nil, t.x)
				p.done <- t
			}
		}()
	}
	return p
}

func (p *pool) Start(id int, x []float64) { p.todo <- task{id: id, x: x} }

func (p *pool) Wait() (int, []float64, error) {
	t := <-p.done
	return t.id, t.outputs, t.err
}
