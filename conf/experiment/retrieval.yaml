# @package experiment
# Whether each metric finds a window's other half in a log, and a person's other brain scan.
module: retrieval
logs: ${scaled:[enron,high_school],[enron,primary_school,high_school,reality_mining,workplace,conference,college_messages]}
reading:  # per log, beyond its manifest
  primary_school: {end: null}
scans: ${scaled:[],[swu4]}  # collections whose names or table of subjects say whose each graph is
log_vertices: 120  # the busiest
log_windows: 30
most_seconds: 30  # a metric that would take longer on a data set is skipped there
second_seed: ${scaled:false,true}
metrics: ${scaled:[rp2_renormalized,forest,green,edit,hellinger,spectral_laplacian],[all]}
