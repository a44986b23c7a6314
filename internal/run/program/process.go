package program

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"time"
)

// grace is how long a program has to end once asked, and how long its children
// may hold its output open once it has ended.
const grace = 2 * time.Second

// Command is exec.CommandContext for a program in a process group of its own,
// with no shell. When ctx ends, the whole group is asked to end. Finish the
// command with [Wait].
func Command(ctx context.Context, argv []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.SysProcAttr = ownGroup()
	cmd.Cancel = func() error { return terminateGroup(cmd.Process) }
	cmd.WaitDelay = grace
	return cmd
}

// Wait waits for a started [Command], and kills whatever is left of its group.
func Wait(cmd *exec.Cmd) error {
	err := cmd.Wait()
	killGroup(cmd.Process)
	if errors.Is(err, exec.ErrWaitDelay) {
		return nil
	}
	return err
}

// Quote writes a command as one would type it to a POSIX shell.
func Quote(argv []string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%"
	words := make([]string, len(argv))
	for i, word := range argv {
		if words[i] = word; word == "" || strings.Trim(word, plain) != "" {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
