out: format_1
seed: 0
workers: null
dry_run: false
retry_failed: false
instances: [carlier_neron_like/j10c5a2]
solvers: null
objective: null
replications: null
budget: {ms_per_nm: null, seconds: null, steps: null, scale: null}
per_size: null
max_jobs: null
read:
  layout: null
  encoding: null
  decimal: null
  job_column: null
  skip_columns: []
solver: {}
external: {}
studies:
  su_yi:
    parts:
    - instances: [carlier_neron]
      stand_ins: [carlier_neron_like]
      objective: makespan
      methods:
        hfs_neh: {}
        hfs_nehes: {}
        hfs_ls: {}
    profiles:
      quick: {per_size: null, budget_scale: 1}
      laptop: {budget_scale: 1}
profile: {name: quick, per_size: 1, max_jobs: 100, budget_scale: 0.01, most_replications: 1}
cluster: {attach: false, address: null, attempts: 3, patience: 60, run_limit: null}
