# The paper's Algorithm 1 with each of its two priors, as in docs/paper.md.
name: algorithm1
suite: paper
dims: [5, 10, 20]
seeds: [42, 123, 7, 256, 999]
budget: 500
stop_at: 1.0e-7
solvers:
  - name: accepted
    method: bup-tr
  - name: gp
    method: bup-tr
    prior: gp
