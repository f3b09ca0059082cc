# flowshop tune --config benchmarks/fit/tardiness.yaml out=results-fit
# The recipe for up to 60 jobs.
solvers: [tunable_best.py]
objective: weighted_tardiness
instances: [uniform-T0.4-R0.2-seed2715/50x10_1-4, uniform-T0.4-R0.2-seed2715/50x30_1-4, uniform-T0.4-R0.6-seed2715/50x10_1-4, uniform-T0.4-R0.6-seed2715/50x30_1-4, uniform-T0.6-R1-seed2715/50x10_1-4, uniform-T0.6-R1-seed2715/50x30_1-4]
seed: 27
budget: {steps: 400}
tune:
  test_instances: [uniform-T0.4-R0.2-seed2716/50x10_1-6, uniform-T0.4-R0.2-seed2716/50x30_1-6, uniform-T0.4-R0.6-seed2716/50x10_1-6, uniform-T0.4-R0.6-seed2716/50x30_1-6, uniform-T0.6-R1-seed2716/50x10_1-6, uniform-T0.6-R1-seed2716/50x30_1-6]
  trials: 24
  ablation: false
  space:
    few_jobs_beams_until: [0.1, 0.7]
    few_jobs_annealing_share: [0.01, 0.3]
    ruin_most_removed: [3, 12]
    ruin_passes_first: [0.08, 0.8]
    ruin_passes_last: [0.03, 0.3]
