# flowshop tune --config benchmarks/fit/blocking.yaml out=results-fit
# The beams from both ends, and iterated greedy between and after them.
solvers: [tunable_best.py]
constraint: blocking
instances: [uniform-seed2713/50x5_1-6, uniform-seed2713/50x20_1-6, uniform-seed2713/100x5_1-6, uniform-seed2713/100x20_1-6]
seed: 27
budget: {steps: 600}
tune:
  test_instances: [uniform-seed2714/50x5_1-8, uniform-seed2714/50x20_1-8, uniform-seed2714/100x5_1-8, uniform-seed2714/100x20_1-8]
  trials: 24
  ablation: false
  space:
    turns_until: [0.3, 0.95]
    turn_share: [0.02, 0.25]
    turn_greedy_share: [0.05, 1.5]
    longest_ending: [0.05, 0.5]
    greedy_temperature: [0.03, 0.12]
