"""Smaller formulas with the same optimum, and the structure that hides in clauses."""
