"""Solvers that take assumptions, and give a model or a core."""
