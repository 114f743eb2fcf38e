"""Benchmarks. `make bench` runs them on loopback and prints the figures."""
