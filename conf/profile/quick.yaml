# Minutes on two cores. An experiment refines these under its own `profiles`.
name: quick
per_size: 1
max_jobs: 100
budget_scale: 0.01
most_replications: 1
