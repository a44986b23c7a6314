package plugins_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab/priors/plugins"
)

func running(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}

func script(t *testing.T, body string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "wrapper")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestNothingOutlivesAKilledHost(t *testing.T) {
	for name, path := range map[string]string{"direct": self(), "behind a shell": script(t, "'"+self()+"'; exit")} {
		t.Run(name, func(t *testing.T) {
			sockets := t.TempDir()
			host := exec.CommandContext(t.Context(), self(), path)
			host.Env = append(os.Environ(), roleKey+"=host", "TMPDIR="+sockets)
			out, _ := host.StdoutPipe()
			if err := host.Start(); err != nil {
				t.Fatal(err)
			}
			var pid int
			if _, err := fmt.Fscanf(out, "last words\npid %d", &pid); err != nil || !running(pid) {
				t.Fatalf("the plugin did not start: %v", err)
			}
			_ = host.Process.Kill()
			_ = host.Wait()
			for deadline := time.Now().Add(10 * time.Second); running(pid); time.Sleep(5 * time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatalf("process %d lives on", pid)
				}
			}
			if left, _ := os.ReadDir(sockets); len(left) > 0 {
				t.Errorf("left behind: %v", left)
			}
		})
	}
}

func TestSocketIsPrivateWhateverTheTemporaryFolder(t *testing.T) {
	path := script(t, `stat -c %a "$PLUGIN_UNIX_SOCKET_DIR" >&2; exec '`+self()+"'")
	long := filepath.Join(t.TempDir(), strings.Repeat("long", 30))
	if err := os.Mkdir(long, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("TMPDIR", long)
	var log strings.Builder
	start(t, plugins.Config{Path: path, Log: &log}).Close()
	if log.String() != "700\n" {
		t.Errorf("the socket's folder has the mode %q", log.String())
	}
}
