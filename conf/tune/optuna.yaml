# @package _global_
# Model-based tuning of one solver, with racing: set `instances` and `solvers`.
tune:
  name: optuna
  space: {}             # <parameter>: [low, high]. If empty, every parameter that declares a range.
  test_instances: null  # If null, `test_share` of the instances are held back.
  test_share: 0.5
  trials: 40
  batch: 8              # Candidates that race together.
  racing: true
  first_round: 4        # Instance and seed pairs before the first test; each later round adds half.
  level: 0.1            # A candidate is dropped when it is worse than the leader at this level.
