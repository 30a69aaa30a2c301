"""What the searches share. It knows no P-graph, and its parts can be read one by one.

- Every search uses `memory` and `clock`, so start there. `ranking` keeps the K best structures.
- `simplex` solves sparse linear programs, with `rows`, `factor` and `proof`. `lp.pxd` defines their data:
  minimise cost * x with A x + s = 0, where j < n is a column and n + i is the slack of row i.
- `cores` finds the cheapest way to satisfy clauses, with the SAT solver in `sat`. A literal is the number
  of a variable, from 1, or its negative if the variable is to be false.
"""
