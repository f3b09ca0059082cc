# @package studies.santos
# Santos, Pedroso and Rebelo: tabu search for weighted tardiness with setups, Table 1.
parts:
  - instances: [ssd]
    objective: weighted_tardiness
    replications: 5
    budget: {ms_per_nm: 45}
    methods:
      neh_ewdd: {replications: 1}
      ig_plain: {params: {temperature_factor: 0.5}, budget: {ms_per_nm: 90}, replications: 10}
      ig: {params: {temperature_factor: 0.5}}
      ts_santos: {}
profiles:
  laptop: {budget_scale: 0.005}
