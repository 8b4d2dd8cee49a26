# @package experiment
# The predicted time of each metric against its measured time.
module: predictions
cases:
  tiny_pair: {graph: {model: erdos_renyi, n: 20, p: 0.3}, count: 2}
  many_small: {graph: {model: watts_strogatz, n: 50, degree: 6, beta: 0.2}, count: "${scaled:20,150}"}
  some_middling: {graph: {model: block_model, n: "${scaled:100,300}", p_in: 0.1, p_out: 0.02}, count: "${scaled:4,12}"}
  large_pair: {graph: {model: barabasi_albert, n: "${scaled:300,1200}", m: 5}, count: 2}
  larger_pair: {graph: {model: watts_strogatz, n: "${scaled:400,3000}", degree: 10, beta: 0.1}, count: 2}
  huge_pair: {graph: {model: barabasi_albert, n: "${scaled:500,50000}", m: 4}, count: 2}
most_seconds: 3
metrics: ${scaled:[rp2,edit,spectral_laplacian],[all]}
