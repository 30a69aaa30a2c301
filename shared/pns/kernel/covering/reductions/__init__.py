"""Reductions: rules that shrink a network and keep one of its lightest structures.

They work on the clauses A1 and A3 and the exclusions, so they need weights of zero or more, and are not used
to rank structures or with required units. `draft.pxd` defines the network that they edit, and `fixpoint`
applies them. Any choice of units that satisfies the smaller network maps back to one that is no heavier than
its weight plus `offset`, and any bound on it holds for the whole once `offset` is added.
"""
