"""Ground expressions, their values, and the operations that build them."""
