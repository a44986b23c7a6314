# Every key of a sweep file.
name: every-key
x-anchors: &shared {noise: known}
suite: paper
problems:
  - rosenbrock
  - {name: own, command: [sh, objective.sh], x0: [1, 2], minimum: -1, protocol: args, eval_timeout: 30s}
dims: [2]
seeds: [1]
noise: [0.01]
budget: 4
stop_at: 1e-9
radius: 0.5
final_radius: 1e-6
solvers:
  - <<: *shared
    name: inside
    method: bup-tr
    prior: accepted
    repair: certified
    subproblem: cg
    restarts: false
    options: {eta1: 0.2, prior: {decay: 1}}
  - {name: plugged, plugin: ./prior/prior, plugin_timeout: 30s, plugin_sha256: CHECKSUM}
  - {name: outside, command: [sh, solver.sh], timeout: 30s, noise: known, options: {depth: 2}}
  - {name: broken, command: [sh, -c, exit 1]}
slurm:
  partition: short
  time: "01:00:00"
  account: lab
  qos: low
  mem: 2G
  cpus_per_task: 2
  tasks: 3
  max_parallel: 2
  args: [--nice=5]
