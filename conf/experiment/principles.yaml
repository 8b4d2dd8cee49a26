# @package experiment
# Axioms and principles of each metric, with counterexamples.
module: principles
draws: ${scaled:3,20}
metrics: ${scaled:[rp2,rp2_renormalized,forest,green,deltacon0,cad,edit,spectral_adjacency,spectral_laplacian,spectral_normalized],[all]}
