"""The search for the lightest structure that can start: a branch and cut on the nodes of `kernel.covering`.

A zone is any set of materials that are not raw. Its border is the units that make a material of the zone and
use none. In a structure that can start, the first unit to make a material of the zone is on its border. So
"one of the border is chosen" is a cut, and all such cuts together leave no loop that feeds itself.

`model.pxd` defines the data and the notation. Start reading at `solve`, which calls the others in turn:
`presolve` shrinks the network, `clauses` writes the first rows, `tree` branches, `zones` and `borders` find
the cuts, and `building` makes structures.
"""
