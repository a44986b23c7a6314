# Release 9a76b5c ran this sweep. It wrote the folder results, and the solver wrote dialog.txt.
name: protocol1
suite: paper
problems: trid
dims: 2
budget: 1
solvers: {name: shell, command: [sh, solver.sh], options: {depth: 2, word: up}}
