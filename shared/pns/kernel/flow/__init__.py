"""Branch and cut for the least annual cost. Start reading at `solve`, then `tree`.

u is a unit and m a material. x(u) is a unit's size. A unit with a fixed cost, a least size, a rival or a
minimum to trigger also has a switch y(u), which is 1 if it is in the structure. Any other unit is free. No
big-M ties x to y: `cuts` and `dicuts` do so where the data allow, and a unit that `tree` switches off gets
the size 0 exactly. The relaxation only bounds and suggests. `operation` costs each structure with a linear
program of its own.
"""
