# A first sweep, which takes a few seconds. To start your own from it:
#   buplab sweep quick --print > mine.yaml
name: quick
suite: paper       # paper, rotated or more-wild; "problems: [...]" picks some
dims: [5, 10]
seeds: [42]
budget: 500        # evaluations per (n + 1)
stop_at: 1.0e-7    # end a run at this relative error
solvers:           # "buplab list" shows the methods, parts and options
  - method: bup
  - method: bup-newuoa
  - method: newuoa
  - method: nelder-mead
