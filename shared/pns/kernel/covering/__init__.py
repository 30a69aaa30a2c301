"""The search on weights: a branch and cut on the clauses A1-A4.

Start at `solve`, which is the way in, and at `model.pxd`, which defines the data and the notation.

    Before the tree   loading, reductions/, clauses
    The tree          tree, branching, components, node, rows, propagation
    Its bounds        bounds, from simplex and basis, or else from subgradient and pricing
    Its cuts          landmarks, deep_cuts, cliques, outlets
    Its structures    incumbent, rounding, improvement, weighting, swapping
    Its rivals        turns, rivals
"""
