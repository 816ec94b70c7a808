"""Benchmarks. `make bench-NAME ARGS="..."` runs benchmarks/NAME.py, and `make bench` the comparison with the peers."""
