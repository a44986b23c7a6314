//go:build unix

package program

import (
	"os"
	"syscall"
)

func terminateGroup(leader *os.Process) error {
	if syscall.Kill(-leader.Pid, syscall.SIGTERM) != nil {
		return os.ErrProcessDone
	}
	return nil
}

func killGroup(leader *os.Process) {
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL) // fails if the group is gone already
}

// wasTerminated reports whether a process ended on a request to end, or is a
// shell that says so of its child.
func wasTerminated(state *os.ProcessState) bool {
	status, _ := state.Sys().(syscall.WaitStatus)
	signal := status.Signal()
	if status.Exited() {
		signal = syscall.Signal(status.ExitStatus() - 128)
	}
	return signal == syscall.SIGTERM || signal == syscall.SIGINT || signal == syscall.SIGHUP
}
