"""Integers and global constraints to Booleans, rows and domains. It is done only for those who ask."""
