//go:build unix && !linux

package plugins

import "syscall"

func dieWithParent(*syscall.SysProcAttr) {}
