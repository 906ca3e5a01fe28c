"""Engines that limit the sum of the costs, and move that limit up, down or by halves."""
