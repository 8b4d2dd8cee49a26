# @package experiment
# rpbench's timings of itself, against other programs and plain scripts.
include:
  - peers
  - many_graphs
  - performance
  - large_graphs
  - commands
  - predictions
