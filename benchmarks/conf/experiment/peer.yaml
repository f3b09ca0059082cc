# @package _global_
# `best` at a tenth and a thirtieth of the time of EMILI's IGirms, whose program the variable EMILI names.
external:
  igirms:
    command: [python3, benchmarks/igirms.py, "${oc.env:EMILI}", "{instance}", "{seconds}", "{seed}"]
studies:
  peer:
    parts:
      - instances: ["ta05[1-9]", ta060, "ta08[1-9]", ta090, "ta10[1-9]", ta110]
        methods:
          igirms: {budget: {ms_per_nm: 15}}
          best_tenth: {solver: best, budget: {ms_per_nm: 1.5}}
          best_thirtieth: {solver: best, budget: {ms_per_nm: 0.5}}
