"""Clauses A1-A4, the programs made of them, and their solution through PuLP."""
