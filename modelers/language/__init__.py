"""Grounding: a model's syntax tree and data to a ground model."""
