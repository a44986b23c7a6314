#!/bin/bash
# Uses buplab as a user of this release would, and leaves in out what must not change.
set -euo pipefail
mkdir out
echo 'echo 1' >objective.sh
printf '%s\n' 'head -n 1 >>out/task.jsonl' 'echo eval 1 1' 'read -r value' 'echo done 1 1' >solver.sh
printf '%s\n' '#!/bin/sh' 'exit 1' >plugin
chmod +x plugin

# failing COMMAND... expects the exit code of work that failed.
failing() {
	local code=0
	"$@" || code=$?
	((code == 1))
}

run=(buplab minimize --problem rosenbrock --dim 2 --lower -5 --upper 5 --budget 30 --json --journal out/journal.jsonl)
"${run[@]}" --method bup-tr --trace out/trace.jsonl >out/minimize.json
"${run[@]}" --method bup --radius 0.3 --budget 40 >/dev/null # the journal notes the change of course
failing buplab minimize --x0 1 --json --journal failed.jsonl -- false >out/minimize-failed.json
cat failed.jsonl >>out/journal.jsonl
buplab minimize --problem rosenbrock --dim 2 --budget 9 --json --plugin ./plugin --plugin-fallback learned >out/minimize-fallback.json

buplab bench --only cholesky --sizes 8 --rounds 1 --json >out/bench.json
buplab list --json >out/list.json

# The names and option keys that flags and sweep files may use.
python3 - >out/catalogue <<'END'
import json
catalogue = json.load(open("out/list.json"))
for part in catalogue["components"]:
    print(part["role"], part["name"])
    for option in part.get("options", []):
        print(part["role"], part["name"], "has option", option["key"])
for suite, problems in catalogue["problems"].items():
    for problem in problems:
        print("suite", suite, "has problem", problem)
END

buplab plugin new prior --lang go >/dev/null
(cd prior && go build -mod=mod -o prior .)
checksum=$(sha256sum prior/prior | cut -d ' ' -f 1)
sed -i "s/CHECKSUM/$checksum/" sweep.yaml
buplab sweep sweep.yaml --out results --jobs 1 >/dev/null
cp results/sweep.json out/sweep.json
cat results/runs/*.jsonl >out/runs.jsonl
head -n 1 results/runs.csv | tr , '\n' | nl -w 1 -s ' ' >out/runs-columns

# A key that is accepted must also mean what it did.
python3 - <<'END' | sed "s/$checksum/CHECKSUM/" >out/sweep-settings
import json
def show(path, value):
    if isinstance(value, (dict, list)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            show(f"{path}.{key}", item)
    else:
        print(path, "=", value)
show("", json.load(open("out/sweep.json"))["settings"])
END

# Stand-ins for Slurm keep the job that they are given.
mkdir slurm
printf '%s\n' '#!/bin/sh' 'echo "$@" >>"$0.log"' 'cat >>"$0.log"' 'echo 1' >slurm/sbatch
printf '%s\n' '#!/bin/sh' >slurm/squeue
chmod +x slurm/*
PATH=$PWD/slurm:$PATH buplab sweep sweep.yaml --out cluster --slurm >/dev/null
grep -ohE -- '--(partition|time|account|qos|mem|cpus-per-task|array|nice)=[^ ]+' slurm/sbatch.log >out/slurm-job
