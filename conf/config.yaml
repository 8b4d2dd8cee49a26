defaults:
  - schema
  - scale: quick
  - executor: local
  - experiment: null  # all; or sweep, if a graph is given
  - graph: null
  - metric: null
  - solver: null
  - _self_

seed: 0
output: null  # runs/EXPERIMENT-SCALE
time_limit: ${scaled:300,3600}  # seconds for one task
