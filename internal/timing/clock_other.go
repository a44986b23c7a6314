//go:build !(linux || darwin || freebsd)

package timing

import "time"

// shortestBatch allows for Windows's clock, which ticks about every 0.5 ms.
const shortestBatch = 20 * time.Millisecond

// Used returns the time on the clock: here, processor time is counted too
// coarsely to use.
func (Clock) Used() time.Duration { return time.Duration(time.Now().UnixNano()) }
