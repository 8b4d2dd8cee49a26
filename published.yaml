# The run behind the repository's reports/ folder; `make publish` makes it again.
# It is every experiment but the timings, at paper scale, with fewer draws where those take longest.
defaults:
  - experiment@experiments.sensitivity: sensitivity
  - experiment@experiments.analytic: analytic
  - experiment@experiments.single_edge_scaling: single_edge_scaling
  - experiment@experiments.rp2_accuracy: rp2_accuracy
  - experiment@experiments.estimate_accuracy: estimate_accuracy
  - experiment@experiments.rp2_scaling: rp2_scaling
  - experiment@experiments.low_rank_bounds: low_rank_bounds
  - experiment@experiments.edge_addition: edge_addition
  - experiment@experiments.latent_change: latent_change
  - experiment@experiments.edge_removal: edge_removal
  - experiment@experiments.enron: enron
  - experiment@experiments.reality_mining: reality_mining
  - experiment@experiments.primary_school: primary_school
  - experiment@experiments.detection: detection
  - experiment@experiments.calibration: calibration
  - experiment@experiments.principles: principles
  - experiment@experiments.power: power
  - experiment@experiments.classification: classification
  - experiment@experiments.retrieval: retrieval
  - experiment@experiments.expressiveness: expressiveness
  - experiment@experiments.groups: groups
  - experiment@experiments.sweep: sweep
  - _self_

scale: {name: paper}
output: runs/paper
time_limit: 400

experiments:
  edge_addition: {draws: 20}
  latent_change: {draws: 15}
  detection: {draws: 2}
  retrieval: {most_seconds: 10}
  groups: {most_seconds: 5}
