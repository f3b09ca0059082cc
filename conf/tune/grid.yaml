# @package _global_
# A grid sweep of one solver: set `instances`, `solvers` and `tune.grid.<parameter>=[...]`.
tune:
  name: grid
  grid: {}
  printed_best: []
