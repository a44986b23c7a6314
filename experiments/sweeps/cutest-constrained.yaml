# CUTEst's small problems with general constraints, scored at 1e-5. It needs the
# SIF files in the folder that MASTSIF names: see docs/cutest.md. Then
#   buplab report DIR --peers prima-cobyla,cobyqa,scipy-slsqp
name: cutest-constrained
suite: cutest
kind: constrained
max_dim: 20
budget: 100
stop_at: 1.0e-5
solvers: [bup]
