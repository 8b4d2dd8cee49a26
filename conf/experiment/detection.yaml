# @package experiment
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
real_series: ${scaled:[enron,reality_mining],[enron,primary_school,high_school,reality_mining,workplace,conference,college_messages]}
reading:  # windows that give each series 50 to 120 with ten edges or more
  primary_school: {window: 20min, end: null}
  reality_mining: {window: 3D}
  workplace: {window: 2h}
  conference: {window: 30min}
  college_messages: {window: 3D}
event_series: ${scaled:[],[un_votes,english_league,internationals_early,internationals_late,stocks_early,stocks_late,nyc_flights,vast_phones]}
event_metrics: [rp2_renormalized, forest, green, hellinger, edit, spectral_laplacian]
kind_draws: ${scaled:0,100}
directed_series: [enron]
reversal_trials: ${scaled:1,200}
# The default views of rp.regimes and rp.changes were chosen on these.
tuned_on: [enron, primary_school, high_school, un_votes, internationals_early, stocks_early, nyc_flights]
ranked_on: [reality_mining, workplace, conference]  # single metrics are tried on these too
trials: ${scaled:1,25}  # per series and planting
metric_trials: ${scaled:1,10}
slowest_trial: 0.08  # counted seconds, above which a built-in metric is skipped
stationary_draws: ${scaled:1,50}
monitor_draws: ${scaled:1,40}
metrics: ${scaled:[rp2_renormalized,forest,green,deltacon0,edit,spectral_laplacian],[all]}
solver: auto
