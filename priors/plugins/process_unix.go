//go:build unix

package plugins

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the plugin a process group, so that Ctrl-C reaches the host
// alone, and the plugin's own children can be killed with it.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func killGroup(leader *os.Process) {
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL)
}
