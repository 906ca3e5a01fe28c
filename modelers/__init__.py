"""Each kind of problem to a group formula, and its solutions back."""
