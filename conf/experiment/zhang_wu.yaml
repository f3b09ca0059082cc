# @package studies.zhang_wu
# Zhang and Wu: particle swarm with annealed VNS and path relinking, Tables 3 and 4.
parts:
  - instances: ["ta0??", "ta10?", ta110]
    objective: makespan
    replications: 10
    methods: {paco: {}, hga_rma: {}, ig: {}, pso_vns: {}, pso_star: {}}
  - instances: ["ta0[0-8]?", ta090]
    objective: flowtime
    replications: 5
    methods: {pso_vns: {}, pso_star: {}, paco: {}, lr: {replications: 1}, fl: {replications: 1}}
profiles:
  quick: {per_size: 2, budget_scale: 0.02}
