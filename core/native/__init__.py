"""The compiled searches. Each runs for a given amount of work and then returns, keeping its state."""
