# CUTEst's problems without general constraints, given only their value. It needs
# the SIF files in the folder that MASTSIF names: see docs/cutest.md. Then
#   buplab report DIR --peers prima-newuoa,prima-bobyqa,scipy-bfgs,scipy-lbfgsb,bup-9a76b5c
name: cutest-scalar
suite: cutest
kind: [unconstrained, bounded]
max_dim: 50
budget: 500
solvers: [bup]
