# @package experiment
# Every experiment. A plain `rpbench run` leaves out the timings.
include:
  - sensitivity
  - analytic
  - single_edge_scaling
  - rp2_accuracy
  - estimate_accuracy
  - rp2_scaling
  - low_rank_bounds
  - edge_addition
  - latent_change
  - edge_removal
  - enron
  - reality_mining
  - primary_school
  - detection
  - calibration
  - principles
  - power
  - classification
  - retrieval
  - expressiveness
  - groups
  - sweep
  - solvers
  - timings
