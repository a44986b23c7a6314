# An outside solver that takes bounds and constraints. It needs a python3 that has SciPy.
#   buplab sweep examples/sweep/constrained.yaml --out constrained
suite: constrained
budget: 100
stop_at: 1.0e-5
solvers:
  - bup
  - name: slsqp
    command: [python3, scipy_solver.py]
    takes: [bounds, constraints]
    options: {method: SLSQP}
