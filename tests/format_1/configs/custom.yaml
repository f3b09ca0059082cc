out: format_1
seed: 0
workers: null
dry_run: false
retry_failed: false
instances: [shop.csv, ssd50/ta001]
solvers: [neh, ts_santos, best, quits]
objective: weighted_tardiness
replications: null
budget: {ms_per_nm: null, seconds: 0.02, steps: null, scale: null}
per_size: null
max_jobs: null
read:
  layout: null
  encoding: null
  decimal: null
  job_column: null
  skip_columns: []
solver: {}
external:
  quits:
    command: [sh, -c, exit 3]
studies:
  custom: {as_given: true}
profile: {name: quick, per_size: 1, max_jobs: 100, budget_scale: 0.01, most_replications: 1}
cluster: {attach: false, address: null, attempts: 3, patience: 60, run_limit: null}
