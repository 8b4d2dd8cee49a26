# Every metric and plain baselines, on planted and real change points.
module: detection
planted:  # the series swings between graph and other; renewal is the share of pairs drawn anew
  merging_blocks:
    graph: {model: block_model, n: "${scaled:80,200}", p_in: 0.5, p_out: 0.005}
    other: {p_in: 0.49, p_out: 0.015}
    renewal: 1.0
  denser:
    graph: {model: erdos_renyi, n: "${scaled:80,200}", p: 0.2}
    other: {p: 0.22}
    renewal: 1.0
  shortcuts:
    graph: {model: watts_strogatz, n: "${scaled:80,200}", degree: 10, beta: 0.02}
    other: {beta: 0.06}
    renewal: 1.0
  hubs:
    graph: {model: erdos_renyi, n: "${scaled:80,200}", p: "${scaled:0.177,0.0772}"}
    other: {model: barabasi_albert, n: "${scaled:80,200}", m: 8}
    renewal: 1.0
  slow_merging:
    graph: {model: block_model, n: "${scaled:80,200}", p_in: 0.5, p_out: 0.005}
    other: {p_in: 0.49, p_out: 0.015}
    renewal: 0.3
steps: ${scaled:24,36}
draws: ${scaled:1,4}
datasets: {enron: 1.0e-10, reality_mining: 0.1, primary_school: 0.1}  # with their regularization
stationary:
  redrawn_blocks: {graph: {model: block_model, n: 100, p_in: 0.5, p_out: 0.01}, renewal: 1.0}
  evolving_blocks: {graph: {model: block_model, n: 100, p_in: 0.5, p_out: 0.01}, renewal: 0.05}
  redrawn_sparse: {graph: {model: erdos_renyi, n: 80, p: 0.04}, renewal: 1.0}
  evolving_sparse: {graph: {model: erdos_renyi, n: 80, p: 0.1}, renewal: 0.03}
alarm_draws: ${scaled:4,100}
metrics: ${scaled:[rp2_renormalized,deltacon0,edit,spectral_laplacian],[all]}
solver: auto
