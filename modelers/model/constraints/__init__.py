"""The global constraints. Each has a meaning, in `evaluate`, and a form in simpler conditions."""
