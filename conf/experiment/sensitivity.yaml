# @package experiment
# The least strength of each kind of change that each metric tells from noise.
module: sensitivity
graphs:
  sparse: {model: two_rings, inner_edges: 570, spread: 0.4}
  dense: {model: two_rings, inner_edges: 2300, spread: 0.1}
  les_miserables: {model: networkx.les_miserables_graph}
  karate: {model: networkx.karate_club_graph}
kinds: [all]  # of change; or some of them, and import paths of functions (graph, strength, seed)
noise: 0.2  # the usual share of the pairs that a noisy copy has drawn anew
copies: ${scaled:20,60}  # the trials for each graph and kind of change, each with a noisy copy
most_seconds: 30  # a metric that would take longer on those is skipped there
metrics: "${scaled:[
  rp2_renormalized, forest, green, deltacon0, edit, jaccard, hellinger,
  spectral_adjacency, spectral_laplacian, spectral_normalized, netlsd,
  netsimile, portrait_divergence, degree_divergence, weisfeiler_lehman
  ],[all]}"
