//go:build linux || darwin || freebsd

package timing

import (
	"time"

	"golang.org/x/sys/unix"
)

const shortestBatch = 100 * time.Microsecond

// Used returns the processor time that this process has used.
func Used() time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now); err != nil {
		return time.Duration(time.Now().UnixNano()) // a sandbox may withhold that clock
	}
	return time.Duration(now.Nano())
}
