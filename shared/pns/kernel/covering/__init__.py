"""The search on weights: a branch and cut on the clauses A1-A4.

`model.pxd` defines the data and the notation; `solve` is the way in.
"""
