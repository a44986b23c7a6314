# An outside solver and a problem of one's own, beside built-in ones.
# It needs a python3 that has SciPy.
#   buplab sweep examples/sweep/outside.yaml --out outside
name: outside
suite: paper
dims: [5]
seeds: [42]
stop_at: 1.0e-7
problems:
  - trid
  - quartc
  - name: spring
    command: [python3, spring.py]
    protocol: stream
    x0: [1, 2]
    minimum: 0
solvers:
  - method: bup
  - name: scipy
    command: [python3, scipy_solver.py]
    options:
      method: [Powell, Nelder-Mead, COBYLA]
