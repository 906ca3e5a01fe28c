"""FlatZinc to a ground model, and the library with which MiniZinc writes it."""
