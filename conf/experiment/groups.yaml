# @package experiment
# The power of rp.compare_groups, and of each metric, to tell two groups of graphs apart.
module: group_power
scenarios: ${scaled:[clique,bridges],[all]}
trials: ${scaled:4,60}
permutations: ${scaled:99,199}
most_seconds: 30  # a metric that is predicted to take longer on a pool of graphs is skipped there
timed_permutations: ${scaled:0,3}  # of bctpy's NBS on the mice; 0 leaves the timing out
metrics: ${scaled:[rp2_renormalized,edit],[all]}
