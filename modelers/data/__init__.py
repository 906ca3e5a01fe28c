"""Values for a model's params, from files and from Python objects."""
