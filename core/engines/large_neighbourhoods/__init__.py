"""Search that keeps most of a solution, and gives the rest to an exact engine."""
