"""The global constraints. Each has a meaning, in `evaluate`, and a `decomposition`."""
