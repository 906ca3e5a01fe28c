"""VeriPB proofs: the statement that one is about, and its steps."""
