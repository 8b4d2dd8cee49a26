seed: 0
time_limit: 300.0
scale:
  name: quick
executor:
  name: local
  workers: null
  address: null
experiments:
  sweep:
    module: sweep
    graphs:
      path:
        model: path
        n: 4
    metrics:
      rp1:
        _target_: rp1
      edit:
        _target_: edit
    solvers:
    - auto
    - direct
    change: add
    amounts:
    - 3
    draws: 6
    timed: false
