"""What a record writes its decomposition with: integers as Booleans, and inequalities on those."""
