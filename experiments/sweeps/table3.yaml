# The paper's Table 3: success within a fixed budget. See docs/replication.md.
# buplab has no UOBYQA; "buplab report --peers prima-uobyqa" adds recorded runs.
name: table3
suite: paper
dims: [5, 10, 20, 30, 50]
seeds: [42, 123]
budget: 500
solvers: [newuoa, bup-newuoa, nelder-mead, cma-es]
