#!/bin/bash
# apt: slurmctld slurmd slurm-client iproute2
# Runs a sweep on a real one-node Slurm, requeues a task, kills it, and submits again.
# The cluster lives in a network namespace of its own, which needs root.
set -euo pipefail

if (($# == 0)); then
	cd "$(dirname "$0")/../.."
	scratch=$(mktemp -d)
	as_root=()
	((EUID == 0)) || as_root=(sudo)
	trap '"${as_root[@]}" rm -rf "$scratch"' EXIT
	go build -o "$scratch/buplab" ./cmd/buplab
	"${as_root[@]}" unshare --net bash .ci/checks/slurm.sh "$scratch"
	exit
fi

cd "$1"
export PATH=$PWD:$PATH:/usr/sbin SLURM_CONF=$PWD/slurm.conf

fail() {
	echo "FAIL: $*" >&2
	tail -n 20 ./*.log ./*/slurm/*.log >&2
	exit 1
}

await() {
	for _ in $(seq 240); do
		"$@" && return
		sleep 0.25
	done
	fail "timed out waiting for: $*"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
task_is_held() { [[ $(squeue --noheader --jobs="$task" --format=%t) =~ ^(PD|RH)$ ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

start_cluster() {
	local host
	host=$(hostname -s)
	ip link set lo up
	ip addr add 127.0.0.2/8 dev lo
	mkdir state spool
	cat >slurm.conf <<-END
		ClusterName=local
		SlurmctldHost=$host(127.0.0.1)
		CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
		AuthType=auth/none
		CredType=cred/none
		AuthInfo=cred_expire=5
		SlurmUser=root
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
		SlurmdParameters=config_overrides
		MailProg=/bin/true
		StateSaveLocation=$PWD/state
		SlurmdSpoolDir=$PWD/spool
		SlurmctldPidFile=$PWD/ctld.pid
		SlurmdPidFile=$PWD/d.pid
		NodeName=$host NodeAddr=127.0.0.1 CPUs=2
		PartitionName=main Nodes=ALL Default=YES State=UP
	END
	slurmctld -D -c >slurmctld.log 2>&1 &
	slurmd -D >slurmd.log 2>&1 &
	trap 'scancel --partition=main; kill $(jobs -p); wait' EXIT
	await node_is_idle
}

# submit checks that the command's output holds the given text.
submit() {
	buplab sweep sweep.yaml --out "$out" --slurm | tee submit.txt
	grep -qF "$1" submit.txt || fail "expected: $1"
}

# The outside solver counts its starts. While the file "hold" exists, it hangs in
# the third run that task 2 gives it, and in any later one.
cat >solver.sh <<'END'
task=${SLURM_ARRAY_TASK_ID:-local}
echo >>"starts.$task"
if [ -e hold ] && [ "$task" = 2 ] && [ "$(wc -l <starts.2)" -ge 3 ]; then touch hanging; sleep 600; fi
echo eval 1 1 1 1 1; read -r greeting; read -r value; echo done
END
cat >sweep.yaml <<'END'
suite: paper
dims: 5
budget: 20
solvers: [newuoa, {name: outside, command: [sh, solver.sh], timeout: 10m}]
slurm: {partition: main, time: "5:00", tasks: 3}
END
out="it's \$results" # a name that a careless script would break on

start_cluster
touch hold
submit "(tasks: 3;"
await test -e hanging
submit "Nothing to submit" # task 2 is still running
SQUEUE_USERS=nobody SQUEUE_STATES=F submit "Nothing to submit"

task=$(squeue --noheader --array --format='%i %K' | awk '$2 == 2 { print $1 }')
echo "first attempt" >>"$out/slurm/$task.log"
scontrol requeuehold "$task"
submit "Nothing to submit" # task 2 is on its way back to the queue
await task_is_held
submit "Nothing to submit"
rm hanging
scontrol release "$task"
await test -e hanging
grep -q "first attempt" "$out/slurm/$task.log" || fail "the requeued task emptied its log"

scancel --batch --signal=KILL "$task"
await queue_is_empty
rm hold
submit "(tasks: 1;"
await queue_is_empty
submit "34 of 34 runs stored"

starts=$(cat starts.* | wc -l)
((starts == 19)) || fail "the outside solver started $starts times for 17 runs, one of them stopped twice"
buplab sweep sweep.yaml --out local --jobs 2
cmp "$out/runs.csv" local/runs.csv || fail "Slurm's results differ from local ones"
buplab report "$out"
echo PASS
