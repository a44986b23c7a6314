// Package slurm submits job arrays with sbatch, and asks squeue about them.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

// MaxTasks is the highest array index that Slurm allows by default.
const MaxTasks = 1000

// Settings are the resources to ask for. Slurm decides those that are empty.
type Settings struct {
	Partition, Time, Account, QOS, Mem string

	CPUsPerTask int
	Tasks       int      // how many shards the work is cut into
	MaxParallel int      // how many tasks may run at once; 0 for any number
	Args        []string // further arguments of sbatch
}

// A Job is an array of tasks that all run one script.
type Job struct {
	Name     string
	Dir      string // where the tasks start, and write their output
	Script   string
	Tasks    []int // array indices, ascending
	Settings Settings
}

// command returns the call of sbatch that submits the job, given the script on
// its standard input. Settings travel as arguments, where no shell reads them.
func (j Job) command() []string {
	array := ranges(j.Tasks)
	if j.Settings.MaxParallel > 0 {
		array += "%" + strconv.Itoa(j.Settings.MaxParallel)
	}
	words := []string{"sbatch", "--parsable"}
	for _, flag := range [][2]string{
		{"job-name", j.Name},
		{"array", array},
		{"chdir", j.Dir},
		{"output", "%A_%a.log"},
		{"cpus-per-task", strconv.Itoa(j.Settings.CPUsPerTask)},
		{"partition", j.Settings.Partition},
		{"time", j.Settings.Time},
		{"account", j.Settings.Account},
		{"qos", j.Settings.QOS},
		{"mem", j.Settings.Mem},
	} {
		if flag[1] != "" {
			words = append(words, "--"+flag[0]+"="+flag[1])
		}
	}
	return append(words, j.Settings.Args...)
}

// Submit queues the job and returns its number.
func (j Job) Submit(ctx context.Context) (string, error) {
	output, err := call(ctx, j.Script, j.command()...)
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("sbatch is not on the PATH; run this on a cluster's login node, or leave out --slurm")
	}
	id, _, _ := strings.Cut(strings.TrimSpace(output), ";") // a cluster's name may follow
	return id, err
}

// Active returns the array indices that are waiting or running under a job
// name. Where there is no squeue, there are none.
func Active(ctx context.Context, name string) (map[int]bool, error) {
	output, err := call(ctx, "", "squeue", "--noheader", "--array", "--format=%K", "--name="+name,
		"--states=PENDING,CONFIGURING,RUNNING,SUSPENDED")
	if err != nil && !errors.Is(err, exec.ErrNotFound) {
		return nil, err
	}
	active := map[int]bool{}
	for word := range strings.FieldsSeq(output) {
		if index, err := strconv.Atoi(word); err == nil {
			active[index] = true
		}
	}
	return active, nil
}

func call(ctx context.Context, input string, words ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", words[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(output), nil
}

// ranges writes ascending indices as "1-3,7".
func ranges(indices []int) string {
	var parts []string
	for first := 0; first < len(indices); {
		last := first
		for last+1 < len(indices) && indices[last+1] == indices[last]+1 {
			last++
		}
		part := strconv.Itoa(indices[first])
		if last > first {
			part += "-" + strconv.Itoa(indices[last])
		}
		parts = append(parts, part)
		first = last + 1
	}
	return strings.Join(parts, ",")
}
