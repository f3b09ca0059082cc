# @package studies.tardiness
# `best` at a fifth of the time of the two best published methods, on one instance of each size and set.
parts:
  - instances: ["ssd*/ta??5"]
    objective: weighted_tardiness
    budget: {ms_per_nm: 2.5}
    methods:
      ts_santos: {}
      ig: {params: {temperature_factor: 0.5}}
      best: {budget: {ms_per_nm: 0.5}}
