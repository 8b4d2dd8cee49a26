# @package experiment
# Estimates on graphs that are too large for exact values: their time and memory.
module: large_graphs
size: ${scaled:0.01,1.0}  # the share of the full number of vertices
social: "${scaled:{name: erdos_renyi, model: erdos_renyi, n: 1500, p: 0.002},{dataset: enron_emails}}"
cases: ${scaled:[against_exact,chosen_pairs],[against_exact,million,kirchhoff,chosen_pairs,all_edges,equal_degrees,one_pair,fortify_million]}
patience: 30  # seconds after which NetworKit is stopped
rounds: ${scaled:1,2}
