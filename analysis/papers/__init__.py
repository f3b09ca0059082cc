"""For each paper, a module that makes its tables, and a TOML file with its printed numbers and claims."""
