"""Measurements of speed and of solution quality. Run each with `python -m benchmarks.NAME --help`."""
