# CUTEst's sums of squares, given their residuals. It needs the SIF files in the
# folder that MASTSIF names: see docs/cutest.md. Then
#   buplab report DIR --peers scipy-least-squares,dfo-ls
name: cutest-least-squares
suite: cutest
kind: least-squares
max_dim: 50
budget: 100
stop_at: 1.0e-7
solvers: [bup]
