"""Our clause-learning solver, whose clauses speak of the bounds of integers as well as of Booleans."""
