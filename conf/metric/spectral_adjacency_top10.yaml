# The ten largest eigenvalues alone.
_target_: spectral_adjacency
k: 10
