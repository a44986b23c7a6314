// Package slurm submits job arrays with sbatch, and asks squeue about them.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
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
		{"array", array},
		{"chdir", j.Dir},
		{"output", "%A_%a.log"},
		{"open-mode", "append"}, // a requeued task keeps its number, and would empty its log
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
	return append(append(words, j.Settings.Args...), "--job-name="+j.fullName())
}

// fullName puts a name from the arguments before the job's own, by which its tasks are found.
func (j Job) fullName() string {
	if given := j.Settings.argument("-J", "--job-name"); given != "" {
		return strings.ReplaceAll(given, ",", "-") + "-" + j.Name // squeue splits names at commas
	}
	return j.Name
}

// clusters lists those to which sbatch may send the job. It is empty for the local one.
func (s Settings) clusters() string {
	if given := s.argument("-M", "--clusters", "--cluster"); given != "" {
		return given
	}
	// The manual does not say which of the two variables wins.
	names := []string{os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS")}
	return strings.Trim(strings.Join(slices.Compact(names), ","), ",")
}

// argument returns the last value that Args give an option of sbatch.
func (s Settings) argument(short string, long ...string) (value string) {
	for i, word := range s.Args {
		name, attached, hasValue := strings.Cut(word, "=")
		switch {
		case (word == short || slices.Contains(long, word)) && i+1 < len(s.Args):
			value = s.Args[i+1]
		case hasValue && slices.Contains(long, name):
			value = attached
		case strings.HasPrefix(word, short):
			value = strings.TrimSpace(word[len(short):])
		}
	}
	return value
}

// Submit queues the job and returns its number.
func (j Job) Submit(ctx context.Context) (string, error) {
	// The variable would send every task's messages to one file outside Dir.
	output, err := call(ctx, j.Script, environmentWithout("SBATCH_ERROR="), j.command())
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("sbatch is not on the PATH; run this on a cluster's login node, or leave out --slurm")
	}
	id, _, _ := strings.Cut(strings.TrimSpace(output), ";") // a cluster's name may follow
	return id, err
}

// Active returns the array indices that earlier submissions of the job still have
// in the queue, in any state. Where there is no squeue, there are none.
func (j Job) Active(ctx context.Context) (map[int]bool, error) {
	where := "--federation"
	if clusters := j.Settings.clusters(); clusters != "" {
		where = "--clusters=" + clusters
	}
	// --all shows hidden partitions. Variables such as SQUEUE_PARTITION would filter the list.
	output, err := call(ctx, "", environmentWithout("SQUEUE_"),
		[]string{"squeue", "--noheader", "--all", "--array", "--format=%K", "--name=" + j.fullName(), where})
	if err != nil && !errors.Is(err, exec.ErrNotFound) {
		return nil, err
	}
	active := map[int]bool{}
	for line := range strings.Lines(output) { // some are headings, such as "CLUSTER: 2"
		if index, err := strconv.Atoi(strings.TrimSpace(line)); err == nil {
			active[index] = true
		}
	}
	return active, nil
}

func environmentWithout(prefix string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, prefix) })
}

func call(ctx context.Context, input string, environment, words []string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Stdin, cmd.Stderr, cmd.Env = strings.NewReader(input), &stderr, environment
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
