"""Branch and bound. Each compiled search runs for a given amount of work, and keeps its state."""
