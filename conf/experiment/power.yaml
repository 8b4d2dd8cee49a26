# @package experiment
# The power of each metric to tell two models apart.
module: power
n: ${scaled:200,1000}
contrasts:  # without a base, the null is the alternative's degree sequence
  two_blocks:
    base: {model: erdos_renyi, p: "${scaled:0.1,0.02}"}
    alternative: {model: block_model, p_in: "${scaled:0.191,0.038}", p_out: "${scaled:0.01,0.002}"}
  preferential:
    base: {model: erdos_renyi, p: "${scaled:0.10447,0.02178}"}
    alternative: {model: barabasi_albert, m: 11}
  small_world:
    base: {model: erdos_renyi, p: "${scaled:0.1005,0.02002}"}
    alternative: {model: watts_strogatz, degree: 20, beta: 0.1}
    shuffle: true
  preferential_degrees:
    alternative: {model: barabasi_albert, m: 6}
  lattice_degrees:
    alternative: {model: grid, width: 10}
  latent_noise:
    base: {model: latent_circle, n: "${scaled:200,500}", sharpness: "${scaled:6,10}", layout: 1}
    alternative: {model: latent_circle, n: "${scaled:200,500}", sharpness: "${scaled:6,10}", layout: 1, noise: 0.1}
  latent_blocks:
    base: {model: block_model, n: "${scaled:200,500}", p_in: 0.9, p_out: 0.005}
    alternative: {model: block_model, n: "${scaled:200,500}", p_in: 0.9, p_out: 0.01}
  latent_rewiring:
    base: {model: watts_strogatz, n: "${scaled:200,500}", degree: 40, beta: 0.01}
    alternative: {model: watts_strogatz, n: "${scaled:200,500}", degree: 40, beta: 0.02}
draws: ${scaled:8,30}
# A built-in metric whose draws of one contrast count more seconds gets only the first slow_draws.
# If those count more too, it is skipped.
slowest_contrast: 12
slow_draws: 8
slow: []  # further metrics that get only those draws
left_out: []  # further metrics that are listed as skipped
timed_on: {model: erdos_renyi, p: "${scaled:0.1,0.02}"}
metrics: ${scaled:[rp2,forest,green,deltacon0,cad,edit,spectral_adjacency,spectral_laplacian,spectral_normalized],[all]}
solver: auto
