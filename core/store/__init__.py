"""A ground model in flat arrays: its nodes and its rules."""
