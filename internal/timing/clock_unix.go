//go:build linux || darwin || freebsd

package timing

import (
	"time"

	"golang.org/x/sys/unix"
)

const shortestBatch = 100 * time.Microsecond

// Used returns the processor time used so far.
func (c Clock) Used() time.Duration {
	id := [...]int32{Process: unix.CLOCK_PROCESS_CPUTIME_ID, Thread: unix.CLOCK_THREAD_CPUTIME_ID}[c]
	var now unix.Timespec
	if err := unix.ClockGettime(id, &now); err != nil {
		return time.Duration(time.Now().UnixNano()) // a sandbox may withhold that clock
	}
	return time.Duration(now.Nano())
}
