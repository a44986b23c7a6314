# Where a cheap model saves evaluations, and where the wrong one costs them:
#   buplab sweep sweep.yaml --out results && buplab report results
name: lowfidelity
suite: paper
problems: [genrose, seqprocess, edensch]   # like valley, like process, like neither
dims: [10]
seeds: [42, 123, 7]
budget: 200
stop_at: 1.0e-7
solvers:
  - name: cheap
    plugin: ./prior.py
    options:
      prior.model: [valley, process]
  - name: learned
    prior: learned
