"""The search for the lightest structure that can start: a branch and cut on the nodes of `kernel.covering`.

Take any set of materials that are not raw, called a zone. In a structure that can start, the first unit to make
one of them has no input in the zone. The units that make a material of the zone and use none are its border,
and "one of the border is chosen" is a cut. With all such cuts, the axioms' self-feeding loops are gone.

`model.pxd` defines the data and the notation. Start reading at `solve`, which calls the others in turn:
`presolve` shrinks the network, `clauses` writes the first rows, `tree` branches, `zones` and `borders` find the
cuts, and `building` makes structures.
"""
