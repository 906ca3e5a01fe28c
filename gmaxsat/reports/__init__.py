"""Answers for people: in a terminal, a page, a spreadsheet and a notebook."""
