package journal

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// lock reports false if another run has the file. It locks a byte far past the
// end, because Windows would keep readers from a locked one.
func lock(file *os.File) bool {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: 1 << 30})
	return !errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}
