name: format1
suite: paper
problems: [trid, rosenbrock]
dims: [2]
seeds: [42]
noise: [0, 1.0e-2]
budget: 10
stop_at: 1.0e-7
solvers:
  - method: newuoa
  - {name: tr, method: bup-tr, subproblem: cauchy}
