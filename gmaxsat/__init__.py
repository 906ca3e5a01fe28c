"""A modelling language and solver for group MaxSAT. The public names are those in `__all__`."""
