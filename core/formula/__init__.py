"""The group formula, its flat arrays, and the price of an assignment."""
