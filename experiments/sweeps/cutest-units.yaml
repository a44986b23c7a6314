# CUTEst's small problems with their variables in random units, beside the same in their
# own. It needs the SIF files in the folder that MASTSIF names: see docs/cutest.md. Then
#   buplab report DIR --baseline bup
name: cutest-units
suite: cutest
kind: [unconstrained, bounded]
max_dim: 12
budget: 500
stop_at: 1.0e-7
solvers:
  - bup
  - {name: random-units, units: 1.0e+9}
