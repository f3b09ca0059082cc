# Every instance, on scaled budgets. An experiment refines these under its own `profiles`.
name: laptop
per_size: null
max_jobs: null
budget_scale: 0.02
most_replications: 1
