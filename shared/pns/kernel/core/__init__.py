"""What the searches share. It knows no P-graph.

memory, clock, native, ranking   arrays, counted work and the deadline, vector routines, the K best
sat, cores                       the binding to a SAT solver, and the core-guided search on it
lp.pxd, factor, simplex, proof   a sparse dual simplex, whose data and notation `lp.pxd` defines
"""
