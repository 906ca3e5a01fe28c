"""The text of a model to a syntax tree with positions."""
