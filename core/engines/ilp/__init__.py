"""Integer linear programming."""

LARGEST_FORMULA = 1_500_000  # literals; building a larger program takes longer than most users wait
