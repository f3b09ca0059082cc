# @package studies.dodu
# Dodu: tabu search with a distance limit, Table 1 and Figures 1 to 4.
parts:
  - instances: [taillard]
    objective: makespan
    methods: {tsa: {}, ts_swap: {}, ala: {}}
profiles:
  quick: {per_size: 2, max_jobs: null, budget_scale: 1}
  laptop: {budget_scale: 1}
