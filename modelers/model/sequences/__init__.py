"""Sequence variables. The store has only plain variables for them, which the user never sees."""
