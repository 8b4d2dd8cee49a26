seed: 0
time_limit: 300.0
scale:
  name: quick
executor:
  name: local
  workers: 1
  address: null
experiments:
  analytic:
    module: analytic
    sizes:
    - 10
    - 30
    - 100
    - 300
    deltas:
    - -0.4
    - 0.1
    - 0.7
    - 3.0
    solvers:
    - auto
  single_edge_scaling:
    module: single_edge_scaling
    sizes:
    - 16
    - 32
    - 64
    - 128
    - 256
    - 512
    metrics:
      deltacon0:
        _target_: deltacon0
      rp1:
        _target_: rp1
    solver: auto
  rp2_accuracy:
    module: rp2_accuracy
    graphs:
      barabasi_albert:
        model: barabasi_albert
        n: 400
        m: 5
      watts_strogatz:
        model: watts_strogatz
        n: 400
        degree: 20
        beta: 0.1
      grid:
        model: grid
        n: 400
      block_model:
        model: block_model
        n: 400
        p_in: 0.1
        p_out: 0.005
      erdos_renyi:
        model: erdos_renyi
        n: 300
        p: 0.05
      latent_circle:
        model: latent_circle
        n: 300
        sharpness: 8
      power_law_path:
        model: power_law_path
        n: 300
        constant: 3
    pairs:
    - - barabasi_albert
      - rewire
      - 0.1
    - - watts_strogatz
      - rewire
      - 0.01
    - - grid
      - rewire
      - 0.02
    - - watts_strogatz
      - redraw
      - 1
    - - block_model
      - redraw
      - 1
    - - barabasi_albert
      - redraw
      - 1
    solves:
    - 32
    - 128
    - 512
    draws: 3
    coverage_datasets: []
    coverage_changes:
    - - mixed
      - 0.2
    coverage_draws: 5
    solver: auto
  estimate_accuracy:
    module: estimate_accuracy
    graphs:
      barabasi_albert:
        model: barabasi_albert
        n: 850
        m: 4
      watts_strogatz:
        model: watts_strogatz
        n: 850
        degree: 10
        beta: 0.3
      grid:
        model: grid
        n: 900
      sparse_random:
        model: erdos_renyi
        n: 1100
        p: 0.0025
    metrics:
      rp2_renormalized:
        _target_: rp2_renormalized
      rp1_renormalized:
        _target_: rp1_renormalized
      rp1:
        _target_: rp1
      rp:
        _target_: rp
      rp2_amplified:
        _target_: rp2_amplified
      green:
        _target_: green
      forest:
        _target_: forest
    p: 3
    changes:
    - - rewire
      - 0.01
    datasets: []
    dataset_changes:
    - - rewire
      - 0.01
    - - isolate
      - 1
    draws: 1
    dataset_draws: 6
  rp2_scaling:
    module: rp2_scaling
    sizes:
    - 250
    - 500
    - 1000
    constant: 10
    projections: 64
    exact_up_to: 8000
    rounds: 1
    solver: auto
  low_rank_bounds:
    module: low_rank_bounds
    graphs:
      erdos_renyi:
        model: erdos_renyi
        n: 400
        p: 0.1
      block_model:
        model: block_model
        n: 400
        p_in: 0.9
        p_out: 0.005
      watts_strogatz:
        model: watts_strogatz
        n: 400
        degree: 80
        beta: 0.01
  edge_addition:
    module: edge_addition
    graphs:
      erdos_renyi:
        model: erdos_renyi
        n: 200
        p: 0.05
      block_model:
        model: block_model
        n: 200
        p_in: 0.1
        p_out: 0.01
      latent_circle:
        model: latent_circle
        n: 200
        sharpness: 6
      barabasi_albert:
        model: barabasi_albert
        n: 200
        m: 2
      watts_strogatz:
        model: watts_strogatz
        n: 200
        degree: 16
        beta: 0.1
    eigenpairs:
    - 2
    - 3
    - 5
    - 10
    - 20
    draws: 4
  latent_change:
    module: latent_change
    graphs:
      latent_circle:
        model: latent_circle
        n: 300
        sharpness: 8
      block_model:
        model: block_model
        n: 300
        p_in: 0.9
        p_out: 0.005
      watts_strogatz:
        model: watts_strogatz
        n: 300
        degree: 40
        beta: 0.01
    rises:
      latent_circle:
      - noise
      - 1.0
      block_model:
      - p_out
      - 0.005
      watts_strogatz:
      - beta
      - 0.01
      erdos_renyi:
      - p
      - 0.01
    increments: 5
    draws: 5
    metrics:
      rp1:
        _target_: rp1
      rp2:
        _target_: rp2
      deltacon0:
        _target_: deltacon0
      cad:
        _target_: cad
    solver: auto
  edge_removal:
    module: edge_removal
    n: 200
    points: 5
    draws: 12
    metrics:
      deltacon0:
        _target_: deltacon0
      rp1:
        _target_: rp1
    solver: auto
  enron:
    module: enron
    dataset: enron
    regularize: 1.0e-10
    metrics:
      rp1_renormalized:
        _target_: rp1_renormalized
      rp2_renormalized:
        _target_: rp2_renormalized
      rp1:
        _target_: rp1
      rp2:
        _target_: rp2
      cad:
        _target_: cad
      deltacon0:
        _target_: deltacon0
      edit:
        _target_: edit
    solver: auto
  reality_mining:
    module: reality_mining
    dataset: reality_mining
    regularize: 0.1
    metrics:
      rp1_renormalized:
        _target_: rp1_renormalized
      rp2_renormalized:
        _target_: rp2_renormalized
      rp1:
        _target_: rp1
      rp2:
        _target_: rp2
      cad:
        _target_: cad
      deltacon0:
        _target_: deltacon0
      edit:
        _target_: edit
    solver: auto
  primary_school:
    module: primary_school
    dataset: primary_school
    regularize: 0.1
    metrics:
      rp1_renormalized:
        _target_: rp1_renormalized
      rp2_renormalized:
        _target_: rp2_renormalized
      rp1:
        _target_: rp1
      rp2:
        _target_: rp2
      cad:
        _target_: cad
      deltacon0:
        _target_: deltacon0
      edit:
        _target_: edit
    solver: auto
  detection:
    module: detection
    planted:
      merging_blocks:
        graph:
          model: block_model
          n: 80
          p_in: 0.5
          p_out: 0.005
        other:
          p_in: 0.49
          p_out: 0.015
        renewal: 1.0
      denser:
        graph:
          model: erdos_renyi
          n: 80
          p: 0.2
        other:
          p: 0.22
        renewal: 1.0
      shortcuts:
        graph:
          model: watts_strogatz
          n: 80
          degree: 10
          beta: 0.02
        other:
          beta: 0.06
        renewal: 1.0
      hubs:
        graph:
          model: erdos_renyi
          n: 80
          p: 0.177
        other:
          model: barabasi_albert
          n: 80
          m: 8
        renewal: 1.0
      slow_merging:
        graph:
          model: block_model
          n: 80
          p_in: 0.5
          p_out: 0.005
        other:
          p_in: 0.49
          p_out: 0.015
        renewal: 0.3
    steps: 24
    draws: 1
    datasets:
      enron: 1.0e-10
      reality_mining: 0.1
      primary_school: 0.1
    stationary:
      redrawn_blocks:
        graph:
          model: block_model
          n: 100
          p_in: 0.5
          p_out: 0.01
        renewal: 1.0
      evolving_blocks:
        graph:
          model: block_model
          n: 100
          p_in: 0.5
          p_out: 0.01
        renewal: 0.05
      redrawn_sparse:
        graph:
          model: erdos_renyi
          n: 80
          p: 0.04
        renewal: 1.0
      evolving_sparse:
        graph:
          model: erdos_renyi
          n: 80
          p: 0.1
        renewal: 0.03
    alarm_draws: 4
    real_series:
    - enron
    - reality_mining
    reading:
      primary_school:
        window: 20min
        end: null
      reality_mining:
        window: 3D
      workplace:
        window: 2h
      conference:
        window: 30min
      college_messages:
        window: 3D
    event_series: []
    event_metrics:
    - rp2_renormalized
    - forest
    - green
    - hellinger
    - edit
    - spectral_laplacian
    kind_draws: 0
    directed_series:
    - enron
    reversal_trials: 1
    tuned_on:
    - enron
    - primary_school
    - high_school
    - un_votes
    - internationals_early
    - stocks_early
    - nyc_flights
    ranked_on:
    - reality_mining
    - workplace
    - conference
    trials: 1
    metric_trials: 1
    slowest_trial: 0.08
    stationary_draws: 1
    monitor_draws: 1
    metrics:
      rp2_renormalized:
        _target_: rp2_renormalized
      forest:
        _target_: forest
      green:
        _target_: green
      deltacon0:
        _target_: deltacon0
      edit:
        _target_: edit
      spectral_laplacian:
        _target_: spectral_laplacian
    solver: auto
  calibration:
    module: calibration
    trials:
      pair_estimates: 1
      timeline_estimates: 0
      other_estimates: 1
      rankings: 20
      groups: 20
      series: 20
      long_series: 0
      one_change: 0
      monitor: 6
      model_power: 20
      step_scores: 20
      planted_hits: 20
      known_events: 0
      timings: 20
    cases:
    - cut_path
    - three_scans
    - repeated_scans
    - persistent_edges
    - far_apart_8_draws
    - far_apart_5_events
    - usual_hits
    - three_tasks
  principles:
    module: principles
    draws: 3
    metrics:
      rp2:
        _target_: rp2
      rp2_renormalized:
        _target_: rp2_renormalized
      forest:
        _target_: forest
      green:
        _target_: green
      deltacon0:
        _target_: deltacon0
      cad:
        _target_: cad
      edit:
        _target_: edit
      spectral_adjacency:
        _target_: spectral_adjacency
      spectral_laplacian:
        _target_: spectral_laplacian
      spectral_normalized:
        _target_: spectral_normalized
  power:
    module: power
    n: 200
    contrasts:
      two_blocks:
        base:
          model: erdos_renyi
          p: 0.1
        alternative:
          model: block_model
          p_in: 0.191
          p_out: 0.01
      preferential:
        base:
          model: erdos_renyi
          p: 0.10447
        alternative:
          model: barabasi_albert
          m: 11
      small_world:
        base:
          model: erdos_renyi
          p: 0.1005
        alternative:
          model: watts_strogatz
          degree: 20
          beta: 0.1
        shuffle: true
      preferential_degrees:
        alternative:
          model: barabasi_albert
          m: 6
      lattice_degrees:
        alternative:
          model: grid
          width: 10
      latent_noise:
        base:
          model: latent_circle
          n: 200
          sharpness: 6
          layout: 1
        alternative:
          model: latent_circle
          n: 200
          sharpness: 6
          layout: 1
          noise: 0.1
      latent_blocks:
        base:
          model: block_model
          n: 200
          p_in: 0.9
          p_out: 0.005
        alternative:
          model: block_model
          n: 200
          p_in: 0.9
          p_out: 0.01
      latent_rewiring:
        base:
          model: watts_strogatz
          n: 200
          degree: 40
          beta: 0.01
        alternative:
          model: watts_strogatz
          n: 200
          degree: 40
          beta: 0.02
    draws: 8
    slow:
    - nonbacktracking
    - nonbacktracking_distribution
    slow_draws: 8
    left_out: []
    timed_on:
      model: erdos_renyi
      p: 0.1
    metrics:
      rp2:
        _target_: rp2
      forest:
        _target_: forest
      green:
        _target_: green
      deltacon0:
        _target_: deltacon0
      cad:
        _target_: cad
      edit:
        _target_: edit
      spectral_adjacency:
        _target_: spectral_adjacency
      spectral_laplacian:
        _target_: spectral_laplacian
      spectral_normalized:
        _target_: spectral_normalized
    solver: auto
  classification:
    module: classification
    collections:
    - mutag
    - mice
    repeats: 10
    most_seconds: 60
    metrics:
      rp2:
        _target_: rp2
      forest:
        _target_: forest
      green:
        _target_: green
      edit:
        _target_: edit
      spectral_adjacency:
        _target_: spectral_adjacency
      spectral_laplacian:
        _target_: spectral_laplacian
      netlsd:
        _target_: netlsd
      degree_divergence:
        _target_: degree_divergence
      weisfeiler_lehman:
        _target_: weisfeiler_lehman
  groups:
    module: group_power
    scenarios:
    - clique
    - bridges
    trials: 4
    permutations: 99
    most_seconds: 10
    timed_permutations: 0
    metrics:
      rp2_renormalized:
        _target_: rp2_renormalized
      edit:
        _target_: edit
  sweep:
    module: sweep
    graphs:
      barabasi_albert:
        model: barabasi_albert
        n: 150
        m: 3
      watts_strogatz:
        model: watts_strogatz
        n: 150
        degree: 10
        beta: 0.1
      grid:
        model: grid
        n: 144
    metrics:
      rp2:
        _target_: rp2
      deltacon0:
        _target_: deltacon0
      spectral_laplacian:
        _target_: spectral_laplacian
      edit:
        _target_: edit
    solvers:
    - auto
    - direct
    change: rewire
    amounts:
    - 0.01
    - 0.03
    - 0.1
    - 0.3
    draws: 3
    timed: false
  solvers:
    module: solvers
    graphs:
      barabasi_albert:
        model: barabasi_albert
        n: 1500
        m: 5
      watts_strogatz:
        model: watts_strogatz
        n: 1500
        degree: 10
        beta: 0.1
      block_model:
        model: block_model
        n: 1500
        p_in: 0.02
        p_out: 0.001
      power_law_path:
        model: power_law_path
        n: 1500
        constant: 5
      grid:
        model: grid
        n: 1500
    datasets: []
    solvers:
    - auto
    - dense
    - direct
    - cg_jacobi
    rounds: 1
  peers:
    module: peers
    size: 0.08
    sparse_graph:
      name: grid
      model: grid
      n: 400
    sketch_graphs:
      grid:
        model: grid
        n: 400
      barabasi_albert:
        model: barabasi_albert
        n: 400
        m: 5
    rounds: 1
  many_graphs:
    module: many_graphs
    size: 0.1
    series: null
    collection: null
    aligned: null
    cases:
    - series
    - collection
    - connected
    - stack
    rounds: 1
  performance:
    module: performance
    size: 0.02
    roads:
      name: grid
      model: grid
      n: 4000
    power_grid:
      name: grid
      model: grid
      n: 700
    meshes:
    - name: grid
      model: grid
      n: 10000
    cases:
    - few_edges
    - estimator
    - meshes
    - fortify
    - reading
    rounds: 1
  large_graphs:
    module: large_graphs
    size: 0.01
    social:
      name: erdos_renyi
      model: erdos_renyi
      n: 1500
      p: 0.002
    cases:
    - against_exact
    - chosen_pairs
    patience: 30
    rounds: 1
  commands:
    module: commands
    size: 0.02
    windows: 8
    cases:
    - compare
    - explain_ranking
    rounds: 0
  predictions:
    module: predictions
    cases:
      tiny_pair:
        graph:
          model: erdos_renyi
          n: 20
          p: 0.3
        count: 2
      many_small:
        graph:
          model: watts_strogatz
          n: 50
          degree: 6
          beta: 0.2
        count: 20
      some_middling:
        graph:
          model: block_model
          n: 100
          p_in: 0.1
          p_out: 0.02
        count: 4
      large_pair:
        graph:
          model: barabasi_albert
          n: 300
          m: 5
        count: 2
      larger_pair:
        graph:
          model: watts_strogatz
          n: 400
          degree: 10
          beta: 0.1
        count: 2
      huge_pair:
        graph:
          model: barabasi_albert
          n: 500
          m: 4
        count: 2
    most_seconds: 3
    metrics:
      rp2:
        _target_: rp2
      edit:
        _target_: edit
      spectral_laplacian:
        _target_: spectral_laplacian
