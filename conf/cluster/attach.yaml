# A running Ray cluster, at `address` or else at RAY_ADDRESS.
defaults:
  - local

attach: true
