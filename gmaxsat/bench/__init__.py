"""Solvers × encodings × instances, each run in a process of its own."""
