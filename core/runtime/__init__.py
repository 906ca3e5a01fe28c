"""What every run stands on: errors, limits, options and processes."""
