"""The benchmark suites: their instances by name, and the best values that are known for them."""
