"""Sweeps and model-based tuning, on the same actors and store as any experiment."""
