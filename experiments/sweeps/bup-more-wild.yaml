# The default method on the more-wild suite. See docs/results.md.
name: bup-more-wild
suite: more-wild
stop_at: 1.0e-7
solvers: [bup, bup-fast]
