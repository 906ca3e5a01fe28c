"""The constraints that a formula keeps whole: one record to a file, with the propagators beside them."""
