# @package studies.moccellin
# Moccellin and dos Santos: hybrid tabu search and annealing, Tables 3 to 5.
parts:
  - instances: [moccellin]
    objective: makespan
    methods:
      fshoph: {}
      ts5: {}
      sa_fshoph: {}
      hyb_tssa_06: {solver: hyb_tssa, params: {p: 0.6}}
      hyb_tssa_08: {solver: hyb_tssa, params: {p: 0.8}}
      hyb_tssa_adaptive: {}
profiles:
  quick: {per_size: 10, budget_scale: 1}
  laptop: {budget_scale: 1}
