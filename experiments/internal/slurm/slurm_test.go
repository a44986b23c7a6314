package slurm

import (
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// The test against a real Slurm is .ci/checks/slurm.sh.
func TestCommand(t *testing.T) {
	job := Job{Name: "j", Dir: "/a b", Tasks: []int{1, 2, 3, 5, 7, 8}, Settings: Settings{
		Partition: "p; q", Time: "1:00:00", Account: "a", QOS: "q", Mem: "2G", CPUsPerTask: 4, MaxParallel: 2, Args: []string{"--wait"},
	}}
	want := []string{
		"sbatch", "--parsable", "--array=1-3,5,7-8%2", "--chdir=/a b", "--output=%A_%a.log", "--open-mode=append",
		"--cpus-per-task=4", "--partition=p; q", "--time=1:00:00", "--account=a", "--qos=q", "--mem=2G", "--wait", "--job-name=j",
	}
	if got := job.command(); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// standIn puts a script on the PATH under the name of one of Slurm's commands.
func standIn(t *testing.T, name, script string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

func TestTheQueueIsAskedWhereTheJobWent(t *testing.T) {
	// Task 3 waits on the cluster "2", and task 5 on the local one.
	standIn(t, "squeue", `[ -z "$SQUEUE_PARTITION" ] || exit 0
case "$*" in *--clusters=2) printf 'CLUSTER: 2\n3\n' ;; *) echo 5 ;; esac`)
	t.Setenv("SQUEUE_PARTITION", "debug")
	for _, test := range []struct {
		args, variable string
		want           int
	}{
		{"--nice=5", "", 5},
		{"--clusters=2", "", 3},
		{"--clusters 2 --nice=5", "", 3},
		{"--cluster=2", "", 3},
		{"-M 2", "", 3},
		{"-M1 -M2", "", 3},
		{"--cluster-constraint=2", "", 5},
		{"", "2", 3},
		{"-M 2", "1", 3},
	} {
		t.Setenv("SLURM_CLUSTERS", "")
		t.Setenv("SBATCH_CLUSTERS", test.variable)
		active, err := Job{Name: "j", Settings: Settings{Args: strings.Fields(test.args)}}.Active(t.Context())
		if err != nil || !maps.Equal(active, map[int]bool{test.want: true}) {
			t.Errorf("%+v: got %v, %v", test, active, err)
		}
	}
}

func TestANameInTheArgumentsDoesNotHideTheJob(t *testing.T) {
	standIn(t, "squeue", `case "$*" in *--name=mine-j\ *) echo 1 ;; esac`)
	job := Job{Name: "j", Settings: Settings{Args: []string{"-J", "mine"}}}
	command := job.command()
	if active, err := job.Active(t.Context()); err != nil || !active[1] || command[len(command)-1] != "--job-name=mine-j" {
		t.Errorf("submitted by %q, and found %v, %v", command, active, err)
	}
}
