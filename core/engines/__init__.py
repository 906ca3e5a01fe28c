"""The algorithms. Each is a function of a `Search`."""
