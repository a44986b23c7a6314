package slurm

import (
	"slices"
	"testing"
)

// The test against a real Slurm is .ci/checks/slurm.sh.
func TestCommand(t *testing.T) {
	job := Job{Name: "j", Dir: "/a b", Tasks: []int{1, 2, 3, 5, 7, 8}, Settings: Settings{
		Partition: "p; q", Time: "1:00:00", Account: "a", QOS: "q", Mem: "2G", CPUsPerTask: 4, MaxParallel: 2, Args: []string{"--wait"},
	}}
	want := []string{
		"sbatch", "--parsable", "--job-name=j", "--array=1-3,5,7-8%2", "--chdir=/a b", "--output=%A_%a.log",
		"--cpus-per-task=4", "--partition=p; q", "--time=1:00:00", "--account=a", "--qos=q", "--mem=2G", "--wait",
	}
	if got := job.command(); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
