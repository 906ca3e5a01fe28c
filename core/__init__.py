"""The group formula, its encodings and its solvers."""
