"""From a config to stored runs: plans, the Ray farm, the store, tuning, and the `flowshop` command."""
