# @package studies.su_yi
# Su and Yi: local search for the hybrid flow shop, Tables 1 and 2.
parts:
  - instances: [carlier_neron]
    stand_ins: [carlier_neron_like]
    objective: makespan
    methods: {hfs_neh: {}, hfs_nehes: {}, hfs_ls: {}}
profiles:
  quick: {per_size: null, budget_scale: 1}
  laptop: {budget_scale: 1}
