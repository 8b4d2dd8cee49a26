# The run behind reports/timings/; `make publish-timings` makes it again.
# It is rpbench's timings of itself at paper scale, with fewer rounds where those take longest.
defaults:
  - experiment@experiments.solvers: solvers
  - experiment@experiments.peers: peers
  - experiment@experiments.many_graphs: many_graphs
  - experiment@experiments.performance: performance
  - experiment@experiments.large_graphs: large_graphs
  - experiment@experiments.commands: commands
  - experiment@experiments.predictions: predictions
  - _self_

scale: {name: paper}
output: runs/timings
time_limit: 400

experiments:
  solvers: {rounds: 1}
  peers: {rounds: 3}
  many_graphs: {rounds: 3}
  performance: {rounds: 2}
  commands: {rounds: 1}
