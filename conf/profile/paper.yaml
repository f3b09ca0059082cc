# The published budgets and replications.
name: paper
per_size: null
max_jobs: null
budget_scale: 1
most_replications: null
