package kernels

import (
	"math"
	"sync"
	"sync/atomic"
)

// threadWork is the number of multiply-adds that makes a further thread worth
// waking: some 150 µs of work.
const threadWork = 4 << 20

// crew forms one product on several goroutines. Each takes a range of columns,
// and every entry is summed in the same order whichever range it falls in.
type crew struct {
	packers []packer
	job     product
	parts   int
	next    atomic.Int32
	done    sync.WaitGroup
	// start is c.work, bound once: a go statement with arguments allocates.
	start func()
}

// multiply forms p, on several threads if it is large.
func (s *Set) multiply(p *product) {
	if p.weights != nil {
		require(len(p.weights) >= p.depth)
	}
	if p.rows == 0 || p.cols == 0 {
		return
	}
	if p.depth == 0 {
		for i := 0; i < p.rows && p.mode == assign; i++ {
			clear(p.c.row(i, p.cols))
		}
		return
	}
	c, parts := &s.crew, p.parts(s.threads, s.panelCols)
	for len(c.packers) < parts {
		c.packers = append(c.packers, newPacker(&s.loops))
	}
	if parts == 1 {
		c.packers[0].columns(p, 0, p.cols)
		return
	}
	if c.start == nil {
		c.start = c.work
	}
	c.job, c.parts = *p, parts
	c.next.Store(0)
	c.done.Add(parts)
	for range parts - 1 {
		go c.start()
	}
	c.work()
	c.done.Wait()
	c.job = product{}
}

func (c *crew) work() {
	defer c.done.Done()
	part := int(c.next.Add(1)) - 1
	c.packers[part].columns(&c.job, c.job.cut(part, c.parts), c.job.cut(part+1, c.parts))
}

// parts returns the number of threads to use. The narrowest range that cut then
// gives is wider than a vector, so no column falls to a different loop.
func (p *product) parts(threads, panelCols int) int {
	if threads == 1 {
		return 1
	}
	work := float64(p.rows) * float64(p.cols) * float64(p.depth)
	if p.upper {
		work /= 2
	}
	return max(1, int(min(float64(threads), work/threadWork, float64(p.cols/(2*panelCols)))))
}

// cut returns the first column of a part, such that all have equal work.
func (p *product) cut(part, parts int) int {
	share := float64(part) / float64(parts)
	if p.upper {
		share = math.Sqrt(share)
	}
	return int(share * float64(p.cols))
}
